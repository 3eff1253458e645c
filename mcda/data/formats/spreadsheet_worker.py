"""A script: an xls, xlsb or ods workbook on standard input, its sheets as JSON on standard output."""

import contextlib
import io
import json
import sys

from python_calamine import CalamineWorkbook


def main() -> None:
    content, most = sys.stdin.buffer.read(), int(sys.argv[1])
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        # A few bytes can declare a vast range, and the reader makes room for it before it can be asked its size.
        resource.setrlimit(resource.RLIMIT_AS, (2**30 + 100 * most,) * 2)
    book, sheets, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), {}, 0
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        last_row, last_column = sheet.end or (0, 0)
        if (cells := cells + (last_row + 1) * (last_column + 1)) > most:
            print(cells, file=sys.stderr)
            sys.exit(3)
        spans = [
            (left, top, bottom) for (top, left), (bottom, right) in sheet.merged_cell_ranges or () if left == right
        ]
        sheets[title] = {"rows": sheet.to_python(skip_empty_area=False), "merged": spans}
    json.dump(sheets, sys.stdout, default=str)


if __name__ == "__main__":
    main()
