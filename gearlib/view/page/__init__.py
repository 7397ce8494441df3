"""What a cell puts on the book's pages: captioned figures, tables and downloads."""

from gearlib.view.page.output import ASSETS_VARIABLE, assets_folder, download, link, markdown

__all__ = ["ASSETS_VARIABLE", "assets_folder", "download", "link", "markdown"]
