import pytest

from portal.intake.folder import read_file, read_folder, write_folder
from portal.intake.problems import IntakeError
from portal.intake.tidy import pack
from projections.setting_errors import SettingsError
from tests.intake.samples import as_xlsx
from tests.needs import needs_data
from tests.paths import DATA, EXAMPLES

BIRTHS = "year,value\n2011,5"


def folder(path, toml="", **files):
    for name, content in {"revision.toml": toml, **files}.items():
        (path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def refusal(path):
    with pytest.raises(IntakeError) as caught:
        read_folder(path)
    return str(caught.value)


def test_files_may_be_in_any_format_and_named_in_spanish(tmp_path):
    files = {
        "Nacimientos.XLSX": as_xlsx([["Año", "Valor"], [2011, 5]]),
        "TFR.txt": "year\tvalue\n2011\t2",
        **dict.fromkeys(["README.md", "notas.txt", "~$Nacimientos.XLSX", ".DS_Store"], "x"),
    }
    read = read_folder(folder(tmp_path, 'title = "Revisión"\r\n'.encode("utf-16"), **files))
    assert (read.revision.settings.title, list(read.files)) == ("Revisión", ["births", "tfr"])


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("birth.csv", "births.csv"),
        ("births (1).xlsx", "births.xlsx"),
        ("deaths.csv.gz", "deaths.csv"),
    ],
)
def test_data_that_is_no_known_kind_is_never_ignored(tmp_path, name, meant):
    message = refusal(folder(tmp_path, **{name: BIRTHS}))
    assert (message.startswith(name), f"“{meant}”?" in message) == (True, True)


def test_the_problems_of_every_file_come_together(tmp_path):
    files = {
        "births.csv": "year,value\n2011,-5",
        "births.tsv": BIRTHS,
        "tfr.csv": "year,value\nx,2",
    }
    message = refusal(folder(tmp_path, **files))
    for part in ("Several files", "births.csv, row 2, column B", "tfr.csv, row 2, column A"):
        assert part in message


def test_a_question_is_answered_in_the_settings(tmp_path):
    folder(tmp_path, **{"births.csv": "year;value\n2011;58.309"})
    assert 'decimal = "comma"' in refusal(tmp_path).partition("[files.births]")[2]
    read = read_folder(folder(tmp_path, '[files.births]\ndecimal = "comma"'))
    assert read.revision.frames["births"]["value"].tolist() == [58309]
    assert read.files["births"].choices == {"decimal": "comma"}


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("title = ", "not valid TOML"),
        ("files = 1", "[files.births]"),
        ("[files.birth]", "“births”?"),
    ],
)
def test_wrong_toml(tmp_path, toml, cause):
    assert cause in refusal(folder(tmp_path, toml))


def test_wrong_settings_and_absent_files(tmp_path):
    assert "no revision.toml" in refusal(tmp_path)
    with pytest.raises(IntakeError, match="cannot be read"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(SettingsError):
        read_folder(folder(tmp_path, "horizonte = 2050"))


def test_departments_give_the_territory_of_the_other_files(tmp_path):
    files = {
        "births.csv": "Provincia,Año,Valor\nNorte,2011,5\n2,2011,6\nTotal,2011,11",
        "departments.csv": "department,name,ine_code\nN,Norte,1\nS,Sur,2",
    }
    read = read_folder(folder(tmp_path, 'country_code = "XX"', **files))
    assert read.revision.frames["births"]["department"].tolist() == ["XX", "N", "S"]


@pytest.mark.parametrize(
    "path",
    [
        *sorted(path.parent for path in EXAMPLES.glob("*/revision.toml")),
        *(
            pytest.param(DATA / name, marks=needs_data)
            for name in (
                "revision-2013",
                "un-engine-uruguay",
                "school-age",
                "intercensal",
                "lost-births",
            )
        ),
    ],
    ids=lambda path: path.name,
)
def test_a_written_folder_reads_back_exactly(tmp_path, path):
    revision = read_folder(path).revision
    write_folder(tmp_path, revision.settings, revision.frames)
    again = read_folder(tmp_path).revision
    assert again.settings == revision.settings
    assert list(map(pack, again.frames.values())) == list(map(pack, revision.frames.values()))


def test_writing_among_other_inputs_is_refused(tmp_path):
    revision = read_folder(folder(tmp_path, **{"births.csv": BIRTHS})).revision
    with pytest.raises(IntakeError, match=r"births\.csv"):
        write_folder(tmp_path, revision.settings, {})
