"""Files as people save them give the numbers of a clean file, or a refusal that names the cause."""

import datetime
import io
import zipfile

import numpy as np
import pytest
import xlsxwriter
import xlwt

from recruitment_core import YearclassError
from recruitment_core.common.errors import Question
from support import file_of, read, xlsx

HEADER = ["Year", "Spawners", "Recruits", "Temperature (°C)"]
ROWS = [
    [1995, 46441.0, 1234.5, -1.5],
    [1996, 894.0, 7.25, 0.0],
    [1997, 1250000.0, 30.0, 12.125],
    [1998, 5000.0, 0.5, 3.0],
    [1999, 61200.0, 88.0, -0.75],
]


def text(delimiter=",", number="{:.10g}".format, year=str, header=HEADER, rows=ROWS):
    lines = [header, *([year(row[0]), *map(number, row[1:])] for row in rows)]
    return "".join(delimiter.join(line) + "\n" for line in lines)


def european(value):
    return f"{value:,.10g}".translate(str.maketrans(",.", ".,"))


def xls():
    sheet = (workbook := xlwt.Workbook()).add_sheet("Data")
    for i, row in enumerate([["Title"], HEADER, *ROWS]):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    workbook.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(extra_row=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in [HEADER, *ROWS])
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
            f"{rows}{extra_row}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return stream.getvalue()


def ods_rows(count, cell):
    return f'<table:table-row table:number-rows-repeated="{count}"><table:table-cell {cell}/></table:table-row>'


CLEAN = text()
SPELLINGS = {
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "pasted cells": text("\t", "{:,.10g}".format),
    "semicolons and decimal commas": text(";", european),
    "spaces between thousands": text(";", lambda value: european(value).replace(".", "\xa0")),
    "quoted thousands": text(number='"{:,.10g}"'.format),
    "quoted decimal commas": text(number=lambda value: f'"{european(value)}"'),
    "declared separator": "sep=;\n" + text(";"),
    "aligned columns": text("    "),
    "a markdown table": text(" | ").replace("\n", "\n--- | --- | --- | ---\n", 1),
    "typographic minus": CLEAN.replace("-", "−"),
    "accountants' negatives": text(number=lambda value: f"({-value})" if value < 0 else f"{value:.10g}"),
    "case and spaces": text(header=[" YEAR ", "spawners ", " RECRUITS", HEADER[3]]),
    "years as 1998.0": text(year="{:.1f}".format),
    "years as 1.998": text(";", european, european),
    "years as iso dates": text(year="{}-10-01".format),
    "years as local dates": text(year="01/02/{}".format),
    "years as day numbers": text(year=lambda year: str(datetime.date(year, 6, 1).toordinal() - 693594)),
    "titles and notes": "Survey of 2024\nSource:,Agency,,\nExported,2024-01-05\n\n" + CLEAN,
    "a group row above": ",Fish,,Lake\n" + CLEAN,
    "a units row below": CLEAN.replace("\n", "\n,kg,kg,°C\n", 1),
    "blank rows and columns": text(",,").replace("\n1997", "\n,,,\n\n1997"),
    "totals and footnotes": CLEAN + "Total,1363535,1360.25,\nMean,1,2,3\n* 1999 is preliminary\n",
    "a numbered footnote": CLEAN + "1,Preliminary estimate\n",
    "thousands in a units row": CLEAN.replace("\n", "\n,'000,(000s),°C\n", 1),
    "a method called count": "".join(
        f"{label},{line}\n"
        for label, line in zip(["Method", "Count", *["Total count"] * 4], CLEAN.splitlines(), strict=True)
    ),
    "a title with commas": "Survey,of the lake,by the agency,in fall\n"
    + CLEAN.replace("Year,Spawners,Recruits", "YC,SSB,Age2"),
    "years across with a mean": "".join(
        f"{','.join(map(str, row))},{end}\n"
        for row, end in zip(zip(HEADER, *ROWS, strict=True), ["Mean", 1, 2, 3], strict=True)
    ),
    "an unlabelled total": CLEAN + ",1363535,1360.25,\n",
    "a repeated header": CLEAN.replace("1998,", ",".join(HEADER) + "\n1998,"),
    "r row numbers": ",".join(HEADER)
    + "\n"
    + "".join(f"{i},{line}\n" for i, line in enumerate(CLEAN.splitlines()[1:], 1)),
    "shuffled rows": text(rows=ROWS[::-1]),
    "years across": "".join(",".join(map(str, row)) + "\n" for row in zip(HEADER, *ROWS, strict=True)),
    "xlsx behind a notes sheet": xlsx(Notes=[["About"], ["Version", 2]], Data=[["Title"], [], HEADER, *ROWS]),
    "xlsx with dates": xlsx(Data=[HEADER, *([datetime.date(row[0], 1, 1), *row[1:]] for row in ROWS)]),
    "xls": xls(),
    "ods": ods(ods_rows(1_048_000, 'table:number-columns-repeated="1024"')),
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_clean_numbers(content):
    dataset = read(content).dataset
    roles = dataset.info.roles
    assert dataset.table[[roles.year, roles.spawners, roles.recruits, *roles.predictors]].to_numpy().tolist() == ROWS
    assert dataset.column(roles.predictors[0]).label == "Temperature (°C)"


@pytest.mark.parametrize(
    "mark", ["", "ND", "NA", "n/a", "-", "—", "#DIV/0!", "#N/A", "NaN", ".", "-999", "-9999.0", "-99"]
)
def test_marks_for_missing_values_are_never_numbers(mark):
    draft = read(CLEAN.replace("7.25", mark))
    np.testing.assert_array_equal(draft.dataset.table["Recruits"], [1234.5, np.nan, 30, 0.5, 88])
    assert "1996 (row 3)" in next(check.message for check in draft.checks if check.kind == "missing")
    assert any("code for a missing value" in note for note in draft.notes) == ("99" in mark)


@pytest.mark.parametrize("cell", ["<0.1", "12-15", "7¹", "7.25*", "inf", "1e999", "1_000", "7 25"])
def test_what_is_not_a_number_is_asked_about_and_can_be_answered(cell):
    content = CLEAN.replace("7.25", cell)
    with pytest.raises(Question, match=r"Recruits, row 3: .* is not a number"):
        read(content)
    assert read(content, read_as={cell: 0.05}).dataset.table["Recruits"][1] == 0.05


def test_a_code_among_values_like_it_is_a_question():
    content = "year,recruits,cold\n1990,1,-9255\n1991,2,-9999\n1992,3,-10207\n"
    with pytest.raises(Question, match="is “-9999” a measurement"):
        read(content, predictors=["cold"])
    assert read(content, read_as={"-9999": -9999}).dataset.table["cold"][1] == -9999


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_separator_that_nothing_settles_is_a_question(cell):
    content = f"year;recruits\n1990;{cell}\n1991;12\n"
    with pytest.raises(Question, match=r"could mean 1234 or 1\.234"):
        read(content)
    readings = {read(content, decimal=mark).dataset.table["recruits"][0] for mark in ("point", "comma")}
    assert readings == {1234, 1.234}


def test_a_fault_in_an_unchosen_column_costs_only_that_column():
    draft = read(CLEAN.replace("12.125", "warm"))
    assert draft.dataset.predictors == ()
    assert "“warm” is not a number" in draft.notes[0]


def test_two_rows_of_names_are_joined_where_the_lower_repeats():
    dataset = read("Year,Spawners,,Recruits,\n,Mean,SE,Mean,SE\n2000,1,2,3,4\n2001,5,6,7,8\n").dataset
    assert dataset.info.roles.reserved == ["Year", "Recruits Mean", "Spawners Mean", *dataset.info.roles.errors]
    assert dataset.table[dataset.info.roles.errors].to_numpy().tolist() == [[2, 4], [6, 8]]
    assert dataset.info.roles.predictors == ()


def test_a_table_beside_with_other_years_is_never_paired_by_row():
    content = "Year class,Spawners,Recruits,,Year,Ice\n2001,120,55,,1998,11\n2002,130,65,,1999,12\n"
    assert read(content).dataset.predictors == ()
    with pytest.raises(YearclassError, match="second table"):
        read(content, predictors=["Ice"])


def test_what_is_worked_out_from_recruits_is_not_switched_on():
    names = ["R/SSB", "RPS", "Survival", "logR", "CI low", "95% UCL", "Residual", "No", "Month", "SSB (SE)", "Ice"]
    rows = "".join(f"{2000 + i}," + ",".join([str(i + 1)] * 13) + "\n" for i in range(3))
    draft = read(",".join(["Year", "Spawning biomass kg", "Recruits per tow", *names]) + "\n" + rows)
    assert (draft.dataset.info.roles.spawners, draft.dataset.info.roles.predictors) == ("Spawning biomass kg", ("Ice",))
    assert any(note.startswith("Not kept: “R/SSB”") for note in draft.notes)


def test_a_region_merged_down_its_rows_names_each():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Region", "Year", "Recruits"])
        sheet.merge_range("A2:A3", "East")
        sheet.merge_range("A4:A5", "West")
        sheet.write_column(1, 1, [1990, 1991, 1990, 1991])
        sheet.write_column(1, 2, [1, 2, 3, 4])
    assert list(read(stream.getvalue()).dataset.table["Region"]) == ["East", "East", "West", "West"]


REFUSALS = {
    "unquoted thousands": (CLEAN.replace("46441", "46,441"), "row 2 cannot be lined up"),
    "unquoted thousands before a blank": (
        CLEAN.replace("46441,1234.5,-1.5", "46,441,1234.5,"),
        "row 2 cannot be lined up",
    ),
    "a gap in aligned columns": (text("    ").replace("894", ""), "row 3 cannot be lined up"),
    "a stray quotation mark": (CLEAN.replace("1996,", '1996,"'), "Row 3 .* quotation mark"),
    "mixed decimal marks": (text(";").replace("7.25", "7,25"), "row 3: the column mixes"),
    "a duplicate year": (CLEAN.replace("1998", "1996"), r"1996 \(rows 3 and 5\)"),
    "a row without a year": (CLEAN.replace("1997", ""), "row 4: there is no year"),
    "a split year": (CLEAN.replace("1995", "1995-96"), "row 2: “1995-96” is not a year"),
    "a mistyped year": (CLEAN.replace("1997", "197"), r"jump from 197 to 1995 \(row 4\)"),
    "two-digit years": (text(year=lambda year: f"{(year + 3) % 100:02d}"), "four digits"),
    "two columns of recruits": (CLEAN.replace(HEADER[3], "recruits"), "Which column .* holds the recruits"),
    "no recruits": (CLEAN.replace("Recruits", "Fish"), "named as the recruits"),
    "a second table below": (CLEAN + "\nYear,Ice,Wind,Rain\n2000,1,2,3\n", "several tables.* from row 8"),
    "two species": ("Species,Year,Recruits\nPerch,2000,1\nWalleye,2001,2\n", "more than one species"),
    "logs for recruits": (CLEAN.replace("Recruits", "Recruits (log)"), "named as the recruits"),
    "a footnoted row": (CLEAN + "2000*,500*,70*,1*\n", "row 7: “70\\*” is not a number"),
    "two likely sheets": (xlsx(East=[HEADER, *ROWS], West=[HEADER, *ROWS]), "“East” or “West”"),
    "an empty file": ("", "is empty"),
    "only a header": (",".join(HEADER), "no rows of numbers"),
    "a picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(200)), "not a table"),
    "a web page": ("<html><table><tr><td>1</td></tr></table>", "web page"),
    "half a workbook": (xlsx(Data=[HEADER, *ROWS])[:2000], "damaged"),
}


@pytest.mark.parametrize(("content", "message"), REFUSALS.values(), ids=REFUSALS)
def test_a_doubtful_file_is_refused_with_its_cause(content, message):
    with pytest.raises(YearclassError, match=message):
        read(content)


def unpacks_to(megabytes):
    with (
        zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/a", "w") as member,
    ):
        for _ in range(megabytes):
            member.write(bytes(2**20))
    return stream.getvalue()


def far_apart(row, column):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as workbook:
        (sheet := workbook.add_worksheet()).write(0, 0, 1)
        sheet.write(row, column, 1)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"1" * (50 * 2**20 + 1), "50 MB"),
        (lambda: unpacks_to(501), "500 MB"),
        (lambda: "recruits\n" + "1\n" * 1_000_001, "1,000,000 rows"),
        (lambda: "a," * 500 + "recruits\n" + "1," * 500 + "1\n", "500 columns"),
        (lambda: far_apart(1_048_575, 0), "1,000,000 rows"),
        (lambda: far_apart(5, 16_383), "500 columns"),
        (lambda: far_apart(900_000, 400), "50,000,000 cells"),
        (lambda: ods(ods_rows(10**9, 'office:value-type="float" office:value="1"')), "1,000,000 rows"),
    ],
)
def test_limits_are_refused_by_name(make, limit):
    with pytest.raises(YearclassError, match=f"limit of {limit}"):
        read(file_of(make()))


@pytest.mark.parametrize(
    "bounds",
    [
        "SSB_lo,SSB_hi",
        "SSBlwr,SSBupr",
        "SSB_lb,SSB_ub",
        "SSB_lo (t),SSB_hi (t)",
        "Low_SSB,High_SSB",
        "Low,High",
        "SSB 2.5%,SSB 97.5%",
        "ssb.q05,ssb.max",
    ],
)
def test_bounds_are_never_predictors_or_spawners(bounds):
    rows = "".join(f"{2000 + i},{i + 1},{i + 2},{i + 3},{i + 4},{i + 5}\n" for i in range(3))
    dataset = read(f"Year,Recruits,{bounds},SSB,Low flow\n{rows}").dataset
    assert (dataset.info.roles.spawners, dataset.predictors) == ("SSB", ("Low flow",))
    assert read(f"Year,Recruits,{bounds},Ice,Wind\n{rows}").dataset.info.roles.spawners is None


@pytest.mark.parametrize(
    ("names", "lag"),
    [
        ("Year,Age-2 recruits,Ice", 2),
        ("Year,Recruits (age 3),Ice", 3),
        ("Year,Age-II recruits,Ice", 2),
        ("Year,Recruitment,SSB\n,Age 2,\n,thousands,tonnes", 2),
        ("Year,Recruitment,RecruitmentAge", 4),
        ("Year class,Age-2 recruits,Ice", None),
        ("Year,Age 0,Ice", None),
    ],
)
def test_an_age_given_for_the_recruits_is_the_likely_lag(names, lag):
    assert read(f"{names}\n2000,1,4\n2001,2,4\n").likely_lag == lag


def test_the_account_names_every_column_and_what_was_dropped():
    assert read("Year,SSB,Recruits,Ice,Remark\n,t,fish,%,\n2000,1,2,3,fine\n2001,,,,\nTotal,1,2,3,\n").account == (
        "Read survey.csv: 2 rows, 1 year. Took years from “Year”; spawners from “SSB” (t); recruits from “Recruits” "
        "(fish); predictors from “Ice” (%). Not used: “Remark”. Dropped 1 row of notes or totals and 1 row with no "
        "value or no year.",
    )


def test_stock_smarts_row_for_each_year_and_metric():
    rows = "".join(
        f"Cod,{2000 + i},Recruitment,Age 1,Fish,{i}\nCod,{2000 + i},Abundance,SSB,t,{5 * i}\n" for i in (1, 2)
    )
    dataset = read("StockName,Year,Metric,Description,Units,Value\n" + rows).dataset
    assert (dataset.table.to_numpy().tolist(), dataset.spawners.unit) == ([[2001, 1, 5], [2002, 2, 10]], "t")


def test_logarithms_and_projections_are_named():
    draft = read("Year,ln(R),Type\n2000,1,estimate\n2001,2,projection\n", recruits="ln(R)")
    assert "“ln(R)” looks like logarithms" in draft.notes[-2]
    assert "“Type” marks row 3 as “projection”" in draft.notes[-1]


def test_pounds_and_depths_are_no_bounds():
    dataset = read("Year,SSB (lb),Recruits,Temp,Temp 10\n2000,1,2,3,4\n2001,2,3,4,5\n").dataset
    assert (dataset.info.roles.spawners, dataset.predictors) == ("SSB (lb)", ("Temp", "Temp 10"))
