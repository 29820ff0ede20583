"""Write the test files with the tools that users have.

Run it in this folder, with numpy, scipy, openpyxl and XlsxWriter installed.
"""

import datetime
from typing import Any

import numpy as np
import openpyxl
import xlsxwriter
from scipy import io, sparse

A = np.array([[1, 0, 3], [0, 5, 100]])


def write_arrays() -> None:
    np.save("matrix.npy", A / 4)
    codes = ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"]
    layouts: dict[str, Any] = {"C": np.ascontiguousarray, "F": np.asfortranarray}
    arrays = {
        f"{code} {order} {layout}": arrange(
            A if code[0] == "u" else -A, dtype=mark + code
        )
        for code in codes
        for order, mark in [("little", "<"), ("big", ">")]
        for layout, arrange in layouts.items()
    }
    np.savez_compressed("types.npz", **arrays)
    np.savez_compressed(
        "arrays.npz",
        scalar=2.5,
        empty=np.zeros((0, 3)),
        mask=[True, False, True],
        halves=np.array([2.0**-24, 65504, -np.inf, 0.375], dtype="f2"),
        cube=np.asfortranarray(np.arange(12).reshape(2, 2, 3)),
        gaps=np.array([[1.234, np.nan], [3, 4]]),
        names=["Zoë", "Al"],
        pickled=np.array([{}], dtype=object),
        complex=[1j],
        records=np.zeros(1, dtype=[("a", "f8")]),
        days=np.array(["2024-01-02"], dtype="M8[D]"),
    )
    for layout in ["csr", "csc", "coo"]:
        sparse.save_npz(f"{layout}.npz", sparse.coo_array(A / 4).asformat(layout))


def write_markets() -> None:
    lower = np.array([[0, 0, 0], [1.5, 0, 0], [-2, 3, 0]])
    for name, matrix in [
        ("general", A / 4),
        ("symmetric", lower + lower.T + np.diag([4, 0, 5])),
        ("skew", lower - lower.T),
    ]:
        io.mmwrite(f"{name}-array.mtx", matrix)
        io.mmwrite(f"{name}-coordinate.mtx", sparse.coo_array(matrix))
    io.mmwrite("pattern.mtx", sparse.coo_array(A), field="pattern")


def write_openpyxl() -> None:
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "Plants"
    sheet.append(["Costs by plant"])
    sheet.merge_cells("A1:D1")
    sheet.append([])
    names = ["name", "day", "cost", "text", "open", "formula", "error", "merged"]
    day = datetime.date(2024, 1, 2)
    sheet.append([None, *names])
    sheet.append([None, "Zoë", day, 1.234, "1.234,5", True, "=D4*2", 1, 7])
    sheet.append([None, "Al", day, 0.123456789, " 2 ", False, "=D5*2", "#DIV/0!"])
    sheet.merge_cells("I4:I5")
    sheet["D4"].number_format = '0.0 "days"'
    sheet["D5"].number_format = "0%"
    book.create_sheet("2024").append([1, 2])
    book.save("openpyxl.xlsx")


def write_xlsxwriter() -> None:
    with xlsxwriter.Workbook("xlsxwriter.xlsx", {"date_1904": True}) as book:
        book.add_worksheet("Empty")
        book.add_worksheet("Read me").write(0, 0, "Measured in May")
        sheet = book.add_worksheet("Data")
        sheet.write_row(0, 0, ["x", "cached", "bare", "at"])
        sheet.write_rich_string(0, 4, "ri", book.add_format({"bold": True}), "ch")
        sheet.write(1, 0, 1.125)
        sheet.write_formula(1, 1, "=A2*2", None, 2.25)
        sheet.write_formula(1, 2, "=A2*3")
        noon = datetime.datetime.fromisoformat("2024-01-02 12:30")
        sheet.write_datetime(1, 3, noon, book.add_format({"num_format": 22}))
        sheet.write(1, 4, 3)
        hidden = book.add_worksheet("Hidden")
        hidden.write(0, 0, 9)
        hidden.hide()


if __name__ == "__main__":
    write_arrays()
    write_markets()
    write_openpyxl()
    write_xlsxwriter()
