"""Files as people really write them give the right value, or a message that names the cause."""
import gzip
import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from driver import PROGRAM, as_csv, as_json, refused, rows_of, salvage, suite, write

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
    "spaces and tabs in one row": each_line(lambda f: f"  {f[0]}  {f[1]}\t{f[2]}"),
    "a header after %": "% made by a script\n% " + CLEAN.replace(",", " "),
    "a header after !": "! seed 5\n! " + CLEAN.replace(",", "   ") + "! 1 2 3\n",
    "a rule under the header": CLEAN.replace(",", " ").replace("ed\n", "ed\n--- ===== ---\n"),
    "a table in Markdown": each_line(lambda f: "| " + " | ".join(f) + " |").replace(
        "ed |\n", "ed |\n|--:|:-:|---|\n"),
    "a table in a box": each_line(lambda f: "+--+--+--+\n|" + "|".join(f) + "|") + "+--+--+--+\n",
    "logs that cat has joined": "".join(
        f"\ufeffRun of 12 May\nx,w,accepted\n{row}\n" for row in ROWS),
    "Fortran's D": "x w accepted\n" + "".join(
        f"{x:.6E} {w:.6E} {flag}\n".replace("E", "D") for x, w, flag in zip(X, W, FLAGS)),
    "Fortran's long exponent": CLEAN.replace("0.0,", "0.1000-200,").replace("1.5,", "0.15E+01,"),
    "Mathematica": CLEAN.replace("1234.5", "1.2345*^3").replace("0.125", "1.25`16.*^-1"),
    "a line break in the first row": each_line(
        lambda f: ",".join([*f, '"one\n\ntwo, 3"' if f[0] == "1.5" else "note"])),
    "a line break in the header": each_line(
        lambda f: ",".join(['"two\nlines"' if f[0] == "x" else "a", *f])),
    **{f"{odd} in an unused column": each_line(
        lambda f, odd=odd: ",".join(["t" if f[0] == "x" else odd, *f]))
       for odd in ['"1,200.5"', r'"a\"",b"', r'"C:\"', '5" nail', "run 12345 of 99999 at 10000",
                   "2024-01-05 10:00:00", "50%", "#VALUE!", "1e5e5"]},
    **{f"flags {yes}": with_flags(yes, no) for yes, no in [
        ("1.0", "0.0"), ("TRUE", "FALSE"), ("True", "False"), ("yes", "no"),
        (".TRUE.", ".FALSE.")]},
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
    ("id,x,w\na,NA,NA\nb,1,0.5\n", ["row 1", "x is missing"]),
    ("id,x,w\na,,\nb,,\nc,1,0.5\n", ["row 1", "x is missing"]),
    ("id,x,w\nA,<0.5,n.d.\nB,1.5,1\n", ["row 1", "<0.5"]),
    ("id,x,w\nA,NA,inf\nB,1.5,1\n", ["row 1", "x is missing"]),
    ("x,w\n--,--\n1,1\n", ["row 1", '"--"']),
    ("# x w\n0.5 1\n# w x\n1 0.5\n", ["log.csv:3", "another order"]),
    ("x\tw\tr\n1.234\t1\t0,5\n987\t1\t0,25\n", ["decimals or thousands"]),
    ("name,x,w\n#1,1.5,1\n#2,2.5,1\n", ["needs quotes"]),
    ("x w\n1 1\n--- ---\n2 1\n", ["row 2"]),
    ("x,w\n1.5-200,1\n", ["not a number"]),
    ("1 200\t0.5\n2 500\t0.5\n", ["columns or thousands"]),
    ("", ["empty"]),
    ("PK\x03\x04\x00\x00\x08\x00\x00\x00", ["workbook", "CSV"]),
])
def test_what_is_damaged_or_ambiguous_is_refused(text, says):
    refused("recycle", write(text, "log.csv"), "--h", "x", says=says)


def total(path, column, code=0):
    """The sum of a column, and what is said about it."""
    done = salvage("estimate", "--data", path, "--target", "uniform()", "-n", 100, "--seed", 1,
                   "--h", f"sum({column})", "--format", "json", code=code)
    return code or pytest.approx(json.loads(done.stdout)["estimates"][0]["estimate"]), done.stderr


@pytest.mark.parametrize("text", [
    "1  10.5\t0.1\t0.7\n2  24\t0.2\t0.8\n", "1\t10.5\t7\n2 24 8\n", "a  10.5\t0.1\nb  24\t0.2\n",
    "# weight  c2  a\n   0.1E+01   0.105E+02\t0.3\n   0.2E+01   0.24E+02\t0.4\n",
    "New York\t10.5\nRome\t24\n"])
def test_spaces_and_tabs_together_do_not_shift_the_columns(text):
    assert total(write(text, "data.txt"), "c2") == (34.5, "")


@pytest.mark.parametrize("text, column, expected, says", [
    ("id,2020,2021\na,10.5,2\nb,2,3\n", "X2020", 12.5, "taken as the header"),
    ("1990;1995;2000\n10,5;2;1\n2;3;1\n", "X1990", 12.5, "taken as the header"),
    ("time,0.5,1,1.5\n1,10.5,2,7\n2,2,3,9\n", "X0_5", 12.5, "taken as the header"),
    ("id,2020\na,10.5\nb,2\n", "c2", 2032.5, "looks like a header"),
    ("400,410,420\n0.3,0.1,0.7\n0.2,0.4,0.1\n", "c1", 400.5, "looks like a header"),
    ("1 10.5,0.1\n2 24,0.2\n", "c2", 0.3, "one separator"),
    ("part,y\nA,1\nTotal,7\nB,2\n", "y", 10, "if it is a summary"),
    ("part,y\nTotal,7\nA,1\nB,2\n", "y", 10, "if it is a summary"),
    ("id,name,y\nA1,Ames,1\n#7,Smith,1.5\n%8,NA,2\n# 9,Lee,4\n", "y", 4.5, "if it is a comment"),
    ("item,y\ncases,10\n% positive,2.5\ndeaths,3\n", "y", 13, "skipped as a comment"),
    ("at,item,y\nN,a,1\nN,b,2\nN,,3\nS,a,3.5\nS,b,4.5\nS,NA,8\n", "y", 22, "row 3: it is read as"),
    ("g,y\na,1.5\nb,2.5\nc,3.5\n,2.5\n", "y", 10, "if it is a summary"),
    ("g,y\na,-1.5\nb,4\nRazem,2.5\n", "y", 5, '"Razem" is read as data'),
    ("g,y\na,1.5\nb,2\nA Result,3.5\nc,4\n", "y", 11, '"A Result" is read as data'),
    ("g,y\na,-1.5\nb,4\nc,2.5\nd,1\n", "y", 6, ""),
    ("y\n1.5\n2.25\n4\n7.75\n", "y", 15.5, "row 4: it is read as data; if it is a summary"),
    ("t,y\n1,120\n2,-30\n3,45\n6,135\n", "y", 270, "if it is a summary"),
    ("y\n0\n100\n200\n300\n", "y", 600, ""),
    ("y\n0\n0\n0\n0.5\n0.5\n", "y", 1, ""),
    ("y\n1\n2\n3\n6\n", "y", 12, ""),
    ("y\n1.5\n2.25\n4\n7.75\n1\n", "y", 16.5, ""),
    ("y\n1.5\n########\n2\n####\n", "y", 3.5, "widen the column"),
    ("y\n########\n1.5\n2\n", "y", 3.5, "widen the column"),
    ("########\n1.5\n2\n3\n", "y", 6.5, "widen the column"),
    ("####\ny\n1.5\n####\n2\n", "y", 3.5, "widen the column"),
    ("y,z\n1.5,2\n####,####\n2,3\n", "y", 3.5, "widen the column"),
    ("y z\n1.5 2\n#### ####\n2 3\n", "y", 3.5, "widen the column"),
    ("y,z\n1.5,2\n########\n2,3\n", "y", 3.5, ""),
    ("########\n# by hand\n########\ny\n1.5\n2\n", "y", 3.5, ""),
    ("# t y z\n# y in metres\n1 1.5 7\n2 2.5 8\n", "y", 4, ""),
    ("# t y\n# y m\n1 1.5\n2 2.5\n", "y", 3, "is taken as the header"),
    ("# name: a\n# type: matrix\n 1 1.5\n 2 2.5\n", "c2", 4, ""),
    (" 1.25E+00-1.50E-01 1.75E+00\n 2.25E+00-2.50E+00 2.75E+00\n", "c2", 4.5, "if it is several"),
    ('"","0.1","1","10"\n"1",1.5,1.5,1.5\n"2",2.5,2.5,2.5\n', "X1", 4, "taken as the header"),
    ("0,1,2\n5,7,9\n8,9,3\n", "c2", 17, "looks like a header"),
    ("u y\n1,5 2,5\n2,5 3,5\n", "y", 6, ""),
    ("1.25 0.1500-119\n2.25 0.5000+101\n", "c2", 5e100, ""),
    ("t,y\n0.1,1\n#0.53,1.2\n!0.6,4\n0.7,2\n", "y", 3, ""),
    ("1.5,,\n1,2,3\n1.5,,\n4,5,6\n", "c1", 8, ""),
    ("firm,y\nTotal Energies,5\nBP,3\nShell,4\n", "y", 12, ""),
    ("2020 2021\n2019 2023\n", "c1", 4039, "")])
def test_a_doubtful_reading_is_told(text, column, expected, says):
    found, said = total(write(text, "data.txt"), column)
    assert found == expected and says in said and bool(says) == bool(said)


@pytest.mark.parametrize("rows", [
    "A,a,10.5 B,b,2 Total,,12.5 C,c,3 Total,,3", "A,a,1 A,b,2 A~Total,,3 B,a,4",
    "A,a,1 A,b,2 A,Subtotal,3 B,a,4", "A,a,1.5 A,b,2 ,,3.5 B,a,4", "Total,,7 A,a,3 B,a,4",
    "Total~Energies,a,5 BP,a,3 Shell,a,4 Total,,12", "Total~Energies,a,5 BP,a,3 Total,,99",
    "A,a,4.0 B,a,8.0 All,,12.0", "A,a,1.5 A,b,2 A,,3.5 B,a,4 B,b,1 B,,5 ,,8.5",
    "BP,a,3 Total~Energies,a,5 Total,,8 Shell,a,4", "A,a,1 A,b,2 A,c,2 Mean~of~A,,1.667 B,a,4"])
def test_subtotals_are_refused(rows):
    text = "site,part,y\n" + rows.replace(" ", "\n").replace("~", " ")
    assert "looks like a summary" in total(write(text, "data.csv"), "y", code=2)[1]


def test_gzip():
    packed = gzip.compress(CLEAN[:20].encode()) + gzip.compress(CLEAN[20:].encode())
    Path("log.csv.gz").write_bytes(packed)
    check_log("log.csv.gz")
    with open("log.csv.gz") as piped:
        assert as_json("recycle", "-", "--h", "x", stdin=piped)["proposals"] == 5
    np.savetxt("y.gz", np.tile(X, 20_000))
    assert total("y.gz", "y")[0] == 20_000 * sum(X)
    for damaged, says in ((packed[:-9], "cut short"), (packed[:-8] + bytes(8), "damaged")):
        Path("log.csv.gz").write_bytes(damaged)
        refused("recycle", "log.csv.gz", "--h", "x", says=says)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("kind", ["<f8", ">f8", "f4", "f2", "i8", ">i2", "i1", "u4", "?"])
def test_numpys_arrays(kind, order):
    array = np.random.default_rng(1).integers(-100, 100, (30_000, 3)).astype(kind, order=order)
    if array.dtype.kind == "f":
        array /= 8
    np.save("data.npy", array)
    assert total("data.npy", "c2")[0] == array[:, 1].astype(float).sum()


def test_numpys_records_and_vectors():
    np.save("log.npy", np.rec.fromarrays(
        [list("abcde"), X, np.zeros((5, 2)), np.float32(W), np.array(FLAGS, bool)],
        dtype=np.dtype([("it's", "U3"), ("é", "f8"), ("pair", "f8", 2), ("w", "f4"),
                        ("accepted", "?")], align=True)))
    check_log("log.npy", h="é")
    np.save("y.npy", X)
    check_data("y.npy", "y")


@pytest.mark.parametrize("array, says", [
    (np.array([1, np.nan]), "row 2: c1 is missing"), (np.ones((2, 2, 2)), "3 dimensions"),
    (np.array([1, None]), "Python objects"), (np.array([1j]), "astype(float)"),
    (np.ones((1, 200_000)), "transpose"), (np.ones(0), "empty")])
def test_an_array_that_is_no_table_is_refused(array, says):
    np.save("data.npy", array)
    assert says in total("data.npy", "c1", code=2)[1]


def test_an_array_must_end_where_its_file_does():
    np.save("data.npy", X)
    whole = Path("data.npy").read_bytes()
    for damaged, says in ((whole[:-1], "cut short"), (whole * 2, "more bytes"),
                          (whole[:30], "header is damaged")):
        Path("data.npy").write_bytes(damaged)
        assert says in total("data.npy", "y", code=2)[1]


@pytest.mark.parametrize("options", [
    ["--target", "density(exp(-x^4))"], ["--target", "mvnormal([0, 0], [[1, 0], [0, 1]])"],
    ["--target", "density(exp(-μ^2), variables=[μ])", "--proposal", "cauchy()", "--all"]])
def test_sample_writes_numpys_format(options):
    command = ["sample", *options, "-n", 70_000, "--seed", 1]
    for name in ("npy", "csv"):
        with open("draws." + name, "wb") as file:
            salvage(*command, "--format", name, stdout=file)
    piped = subprocess.check_output([PROGRAM, *map(str, command), "--format", "npy"])
    assert piped == Path("draws.npy").read_bytes()
    array = np.load("draws.npy")
    written = pd.read_csv("draws.csv", float_precision="round_trip")
    if "--all" in options:
        assert pd.DataFrame(array).equals(written.astype(float))
        assert as_json("recycle", "draws.npy", "--h", "μ") == as_json("recycle", "draws.csv",
                                                                      "--h", "μ")
    else:
        assert np.array_equal(array, written.to_numpy().squeeze())
        refused("recycle", "draws.csv", "--h", "x", says="--all")


def test_an_encoding_that_is_guessed_gets_a_warning():
    Path("data.csv").write_bytes("lieu,y\n東京　,1\n".encode("shift_jis"))
    found, said = total("data.csv", "y")
    assert found == 1 and "data.csv:2" in said and "Windows-1252" in said
    Path("study.toml").write_bytes(Path(suite(note='"café"')).read_text().encode("cp1252"))
    assert "Windows-1252" in salvage("run", "study.toml").stderr


@pytest.mark.parametrize("form", ["table", "csv", "json", "markdown", "latex"])
def test_no_escape_code_reaches_the_terminal(form):
    text = r"a\u001b[2Jb\u009b1m\u0007\u007f\r"
    done = salvage("run", suite(f'title = "{text}"\nreplications = 10', h=f'{{ "{text}" = "x" }}',
                                note=f'"{text}"'), "--format", form)
    said = refused("recycle", os.fsdecode(b"no\x1b[2J\x9b"), "--h", "x")
    assert all(c.isprintable() or c == "\n" for c in done.stdout + said)
    if form == "json":
        assert json.loads(done.stdout)["results"][0]["h"] == json.loads(f'"{text}"')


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
