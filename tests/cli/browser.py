"""Opens a page in headless Chromium, and reports what it looks like there."""
import html
import json
import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

# Runs in a host page, on the report in a frame of the wanted width.
PROBE = """
const page = document.querySelector('iframe').contentDocument;
const box = node => node.getBoundingClientRect();
const centre = node => [box(node).left + box(node).width / 2, box(node).top + box(node).height / 2];
const charts = [...page.querySelectorAll('svg')].map(svg => {
  const texts = [...svg.querySelectorAll('text')], frame = box(svg);
  const apart = (a, b) => a.right <= b.left + 0.5 || b.right <= a.left + 0.5
                       || a.bottom <= b.top + 0.5 || b.bottom <= a.top + 0.5;
  const within = a => a.left >= frame.left - 0.5 && a.right <= frame.right + 0.5
                   && a.top >= frame.top - 0.5 && a.bottom <= frame.bottom + 0.5;
  return {
    kind: svg.dataset.chart, title: svg.querySelector('title').textContent,
    file: svg.parentNode.dataset.file, scale: frame.width / svg.viewBox.baseVal.width,
    labels: texts.map(text => text.textContent),
    faults: texts.flatMap((a, i) => [
      ...(within(box(a)) ? [] : [`${a.textContent} is cut off`]),
      ...texts.slice(0, i).filter(b => !apart(box(a), box(b)))
              .map(b => `${a.textContent} overlaps ${b.textContent}`)]),
    xTicks: [...svg.querySelectorAll('[data-x-tick]')].map(t => [+t.dataset.xTick, centre(t)[0]]),
    yTicks: [...svg.querySelectorAll('[data-y-tick]')].map(t => [+t.dataset.yTick, centre(t)[1]]),
    points: [...svg.querySelectorAll('[data-cell]')].map(point => ({
      ...point.dataset, at: centre(point),
      bar: point.previousElementSibling.tagName == 'line'
           ? box(point.previousElementSibling).height : null})),
  };
});
document.querySelector('pre').textContent = JSON.stringify({
  charts, title: page.title, text: page.body.textContent,
  tags: [...new Set([...page.querySelectorAll('*')].map(node => node.tagName.toLowerCase()))],
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
});
"""


def look_at(path, width):
    with tempfile.TemporaryDirectory() as folder:
        host = Path(folder, "host.html")
        host.write_text(
            f'<!DOCTYPE html><meta charset="utf-8"><pre></pre><script>function probe() {{{PROBE}}}'
            f'</script><iframe style="width: {width}px; height: 800px; border: 0" onload="probe()" '
            f'sandbox="allow-same-origin" srcdoc="{html.escape(Path(path).read_text())}"></iframe>')
        dom = subprocess.run(
            [shutil.which("chromium") or "chromium-browser", "--headless", "--disable-gpu",
             "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={folder}/profile",
             *(["--no-sandbox"] if os.geteuid() == 0 else []), "--dump-dom", host.as_uri()],
            capture_output=True, encoding="utf-8", timeout=200, check=True).stdout
    return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom, re.S)[1]))
