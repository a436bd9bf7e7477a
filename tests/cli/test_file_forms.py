"""Files as people really write them give the right value, or a message that names the cause."""
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from driver import as_csv, as_json, refused, rows_of, suite, write

X, W, FLAGS = [1.5, -2.25, 1234.5, 0.125, 4.0], [0.5, 0.25, 0.0, 0.75, 1.0], [1, 0, 0, 1, 1]
ROWS = [f"{x},{w},{flag}" for x, w, flag in zip(X, W, FLAGS)]
CLEAN = "\n".join(["x,w,accepted", *ROWS, ""])
# By hand: two of the first four are accepted, with chances in proportion to the products of their
# odds 1, 1/3, 0 and 3. The pairs {1, 2}, {1, 4} and {2, 4} have 1/13, 9/13 and 3/13.
RIGHT = {"ar": (1.5 + 0.125 + 4) / 3, "rb": ((10 * 1.5 - 4 * 2.25 + 12 * 0.125) / 13 + 4) / 3}

ENCODINGS = {
    "UTF-8": lambda text: text.encode(),
    "UTF-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16LE": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "UTF-16BE": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
}


def with_flags(yes, no):
    return CLEAN.replace(",1\n", f",{yes}\n").replace(",0\n", f",{no}\n")


def each_line(change):
    return "".join(change(line.split(",")) + "\n" for line in CLEAN.splitlines())


LAYOUTS = {
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": CLEAN.replace(",", "\t").replace(".", ","),
    "aligned spaces": each_line(lambda fields: "".join(f"{field:>10}" for field in fields)),
    "quotes": each_line(lambda fields: ",".join(f'"{field}"' for field in fields)),
    "quoted decimal commas": each_line(
        lambda fields: ",".join('"' + field.replace(".", ",") + '"' for field in fields)),
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "a title": "Run 3 of the sampler, 12 May 2024\n\n" + CLEAN,
    "a title from a spreadsheet": "Run 3,,\n,,\n" + CLEAN,
    "comments": "# seed = 42\n# M = 1.52, n = 3\n" + CLEAN + "# done in 1.5 s\n",
    "another case and stray spaces": CLEAN.replace("x,w,accepted", " X , W,Accepted "),
    "NA and text in unused columns": each_line(
        lambda fields: ",".join(["note,t" if fields[0] == "x" else '"a, ""b""",NA', *fields])),
    "a label that is no summary": each_line(
        lambda fields: ",".join(["total" if fields[0] in ("-2.25", "4.0") else "part", *fields])),
    "row names without quotes": "x w accepted\n" + "".join(
        f"{k} {row.replace(',', ' ')}\n" for k, row in zip([1, 2, 5, 7, 8], ROWS)),
    "text of several lines": each_line(
        lambda fields: ",".join([*fields, '"one\ntwo"' if fields[0] == "4.0" else "note"])),
    "-Inf as a log weight": "x,log_w,accepted\n" + "".join(
        f"{x},{np.log(w) if w else '-Inf'},{flag}\n" for x, w, flag in zip(X, W, FLAGS)),
    **{f"flags {yes}": with_flags(yes, no) for yes, no in [
        ("1.0", "0.0"), ("TRUE", "FALSE"), ("True", "False"), ("yes", "no")]},
}


def check_log(path, *flags, h="x"):
    found = as_json("recycle", path, "--h", h, *flags)["estimates"]
    assert {row["estimator"]: row["estimate"] for row in found} == pytest.approx(RIGHT, rel=1e-13)


def check_data(path, name):
    """Under a flat prior the posterior mean of a normal location is the mean of the data."""
    target = f'"log_density(-sum(({name} - x)^2) / 2e6)"'
    study = suite(data=f'"{path}"', target=target, proposal=None)
    assert float(rows_of(as_csv("run", study))[0]["truth"]) == pytest.approx(np.mean(X), rel=1e-8)


@pytest.mark.parametrize("form", LAYOUTS)
def test_layouts(form):
    check_log(write(LAYOUTS[form], "log.csv"))
    check_data(write(LAYOUTS[form].replace("x", "y").replace("X", "Y"), "data.csv"), "y")


@pytest.mark.parametrize("form", ENCODINGS)
def test_encodings_with_accents_and_spaces_in_names_and_paths(form):
    folder = Path("mes données")
    folder.mkdir()
    log = folder / "journal d'été.csv"
    log.write_bytes(ENCODINGS[form](CLEAN.replace("x,", "durée totale,")))
    check_log(log, h="durée_totale")
    check_data(log, "durée_totale")

    clean = suite(h='{ "café €" = "x" }')
    (folder / "étude 1.toml").write_bytes(ENCODINGS[form](Path(clean).read_text()))
    results = as_csv("run", folder / "étude 1.toml", "--out", folder / "résultats 1")
    assert results == as_csv("run", clean)
    assert rows_of(results)[0]["h"] == "café €"


def test_what_pandas_and_numpy_write():
    frame = pd.DataFrame({"x": X, "w": W, "accepted": np.array(FLAGS, bool)})
    frame.to_csv("log.csv")
    check_log("log.csv")
    frame.rename(columns={"x": "y"}).to_csv("data.csv")
    check_data("data.csv", "y")
    table = np.column_stack([X, W, FLAGS])
    for header in ("x w accepted", "x,w,accepted"):
        np.savetxt("log.txt", table, header=header)
        check_log("log.txt")
    np.savetxt("log.txt", table)
    refused("recycle", "log.txt", "--h", "c1", says=["no header", "--w 2 --accepted 3"])
    check_log("log.txt", "--w", 2, "--accepted", 3, h="c1")
    np.savetxt("data.txt", X)
    check_data("data.txt", "y")


def test_what_pandas_writes_without_its_index():
    study = suite(data='"y.csv"', h='["sum(x * y)"]')
    for unnamed in (pd.Series(X), pd.DataFrame(np.column_stack([X, FLAGS]))):
        unnamed.to_csv("y.csv", index=False)
        refused("run", study, says="pandas' header")
    pd.DataFrame({"y": [1, np.nan, 4]}).to_csv("y.csv", index=False)
    refused("run", study, says=["row 2", "y is missing"])


def test_one_column_with_decimal_commas_as_r_writes_it():
    study = suite(data='"y.csv"', h='["sum(y)"]')
    write('"y"\n1,5\n2,5\n', "y.csv")
    assert as_json("run", study)["results"][0]["mean"] == pytest.approx(4)


def test_a_column_is_not_mistaken_for_a_constant():
    check_log(write(CLEAN.replace("x,", "e,"), "log.csv"), h="e")
    refused("recycle", write(CLEAN.replace("x,", "E,"), "log.csv"), "--h", "e", says="constant")
    refused("run", suite(data='"log.csv"', h='["sum(x * w * e)"]'), says="constant")


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize("writer", ["write.csv", "write.csv2", "write.table"])
def test_what_r_writes(writer):
    subprocess.run(["Rscript", "-e", f"""
        d <- read.csv("{write(CLEAN, 'clean.csv')}"); d$accepted <- d$accepted == 1; d$unused <- NA
        {writer}(d, "log.txt"); {writer}(data.frame(y = d$x), "data.txt")"""], check=True)
    check_log("log.txt")
    check_data("data.txt", "y")


@pytest.mark.parametrize("text, says", [
    (CLEAN.replace("1234.5", "NA"), ["row 3", "x is missing"]),
    (CLEAN.replace("1.5,", "NA,"), ["row 1", "x is missing"]),
    (CLEAN.replace("1234.5", '"1,234.5"'), ["row 3", "thousands"]),
    (CLEAN.replace("0.75,1", "0.75"), ["row 4", "2 fields"]),
    (CLEAN.replace("1234.5", '"12'), ["quote"]),
    ("x,w,w\n" + "\n".join(ROWS), ["both called"]),
    ("x;w;accepted\n1.234;1;1\n2.500;1;1\n", ["decimals or thousands"]),
    ("1,5\n2,5\n", ["two numbers, or one with a decimal comma"]),
    ("id,x,w\na,1,0.25\nb,2,0.5\nTotal:,3,0.75\nMean,1.5,0.375\n", ["row 3", "summary"]),
    (CLEAN.replace("accepted\n", "accepted\n(m),(1),(flag)\n"), ["line 2 as its header"]),
    ("x w\n1 200 1\n2 500 1\n", ["header has 2 names", "thousands"]),
    ("x,w\n5,1,200\n6,2,500\n", ["header has 2 names"]),
    ("x,w\n1.5,1,0.5\n2.5,1,0.5\n", ["header has 2 names"]),
    ("x,w\n7,1,0.5\n7,1,0.5\n", ["header has 2 names"]),
    ('x,w,size\n1,1,"big\n2,1,ok\n4,1,"big\n8,1,ok\n', ["row 1", "never closed"]),
    ("", ["empty"]),
    ("PK\x03\x04\x00\x00\x08\x00\x00\x00", ["workbook", "CSV"]),
])
def test_what_is_damaged_or_ambiguous_is_refused(text, says):
    refused("recycle", write(text, "log.csv"), "--h", "x", says=says)


@pytest.mark.parametrize("name", ["=1+1", "+cmd", "-2+3", "@SUM(A1)"])
def test_text_stays_text_in_a_spreadsheet(name):
    study = suite(h=f'{{ "{name}" = "x" }}')
    write(Path(study).read_text() + f'name = "{name}"\n')
    row = rows_of(as_csv("run", study))[0]
    assert row["h"] == row["experiment"] == "'" + name
    assert as_json("run", study)["results"][0]["h"] == name


def test_a_formula_stays_text_and_a_negative_number_a_number():
    row = rows_of(as_csv("recycle", write(CLEAN, "log.csv"), "--h=-x"))[0]
    assert (row["h"], float(row["estimate"])) == ("'-x", -RIGHT["ar"])


@pytest.mark.parametrize("name", ["mse", "truth", "n", "h", "flags"])
def test_a_param_never_takes_the_name_of_a_column(name):
    refused("run", suite(params=f"{{ {name} = [2] }}"), says=["name of a column", name + "_"])
