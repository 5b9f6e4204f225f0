import io
import re
from pathlib import Path

import pytest

from tieline import Project


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")


def test_json_is_a_list_of_data_sets_in_si(tieline):
    write("lab.csv", "t/°C;p/bar;x1;y1\n0;7,5;0,25;0,5\n10;10;0,25;\n")
    (data,) = tieline.json("import lab.csv --components R32,R125 --no-check")
    assert (data["kind"], data["components"]) == ("vle", ["R32", "R125"])
    assert [[point[name] for name in "Tpxy"] for point in data["points"]] == [
        [273.15, 7.5e5, [0.25, 0.75], [0.5, 0.5]],
        [283.15, 1e6, [0.25, 0.75], None],
    ]
    assert "Assumed: lab.csv: The file gives no basis" in tieline.errors


@pytest.mark.parametrize(
    "text",
    [
        "T,p,x1\n270,700,20\n",
        "T/K,p/kPa,w1,y1\n270,700,0.2,0.3\n",
        "270 700 0.2 0.3\n",
        "p/kPa,R32 in liquid\n700,0.2\n",
        "R32\nT/K,rho/(mol/L)\n250,22\n",
        "Fluid: novel\nT/K,p/bar,rho/(mol/L)\n250,20,22\n251,?!,3\n",
        "R32\nT/K,p/MPa,w\n250,5,800\n",
        "R32\nT/K\tp/kPa\n300\t1,775\n",
    ],
)
def test_each_question_offers_a_flag_that_answers_it(tieline, text):
    write("lab.txt", text)
    line = "import lab.txt --no-check"
    for _ in range(5):
        if tieline(line) == 0:
            break
        line += "".join(f" {flag}" for flag in re.findall(r"\(Answer as in (.*)\)", tieline.errors))
    assert "--no-check -" in line
    assert tieline(line) == 0, tieline.errors


def test_several_files_go_into_a_project_or_none_does(tieline):
    write("a.csv", "R32\nT/K,p/bar\n250,3.6\n")
    write("b.csv", "R125\nT/K,p/bar\n250,3.0\n260,oops\n")
    assert "row 4, column 2" in tieline.error("import a.csv b.csv -o p.h5 --no-check")
    assert not Path("p.h5").exists()
    tieline.text("import a.csv -o p.h5 --no-check")
    tieline.text("import b.csv --skip-rows 4-9 -o p.h5 --no-check")
    assert list(Project.load("p.h5").datasets) == ["R32 vapour pressure, a", "R125 vapour pressure, b"]
    assert "R125 vapour pressure, b" in tieline.text("project list p.h5")


def test_a_kept_data_set_can_be_shown_weighted_renamed_and_deleted(tieline):
    write("a.csv", "R32\nT/K,p/bar\n250,3.6\n260,5.2\n270,7.3\n")
    tieline.text("import a.csv -o p.h5 --no-check")
    tieline.text("project rename p.h5 'R32 vapour pressure, a' Run")
    tieline.text("project points p.h5 Run 2-3 --weight 4 --exclude")
    tieline.text("project points p.h5 Run 3 --include")
    points = tieline.json("project show p.h5 Run")["points"]
    assert [(point["weight"], point["excluded"]) for point in points] == [(1, False), (4, True), (4, False)]
    assert "5.2" in tieline.text("project show p.h5 Run")
    assert "has 3 points" in tieline.error("project points p.h5 Run 4 --exclude")
    tieline.text("project delete p.h5 Run")
    assert not Project.load("p.h5").datasets


def test_preview_and_standard_input(tieline, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"T/K,p,p_calc\n250,3.6,3.5\n"), "utf-8"))
    shown = tieline.text("import - --preview")
    assert "temperature, in K" in shown
    assert "ignored: it is calculated" in shown
    assert "--unit p=kPa" in shown


def test_a_misspelt_fluid_is_pointed_out(tieline):
    write("a.csv", "T/K,p/kPa\n250,130\n")
    tieline.text("import a.csv --components R1234fy")
    assert "Did you mean R1234yf" in tieline.errors


def test_a_wrong_unit_is_warned_of(tieline):
    write("a.csv", "R32\nT/K,p/kPa\n250,3.6\n")
    assert "3.6" in tieline.text("import a.csv --points --units metric,p=kPa")
    assert "Warning: R32 vapour pressure, a: The pressure is typically 0.01 times" in tieline.errors


def test_a_file_of_other_properties_is_listed_as_empty_but_not_saved(tieline, reference_data):
    write("solids.xml", (reference_data / "measurements/vle/je0603067.xml").read_text(encoding="utf-8"))
    assert tieline.json("import solids.xml") == []
    assert "Skipped: solids.xml, block 1" in tieline.errors
    assert tieline("import solids.xml -o p.h5") == 2
    assert not Path("p.h5").exists()
