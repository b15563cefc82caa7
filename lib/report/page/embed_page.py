"""Writes a C header with one string for each kind of file: page_css, page_html and page_js.

Usage: embed_page.py HEADER FILE...
"""

import sys
from pathlib import Path


def main(header: Path, files: list[Path]) -> None:
    with header.open("w", encoding="ascii") as out:
        for suffix in sorted({file.suffix for file in files}):
            # Read as text, because browsers drop carriage returns before they check the policy's hashes.
            content = "".join(file.read_text(encoding="ascii") for file in files if file.suffix == suffix)
            out.write(
                f"static const char page_{suffix[1:]}[] = {{{','.join(str(ord(c)) for c in content)},0}};\n"
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
