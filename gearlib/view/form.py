"""The design chapter's form: upload or paste a table, and download the files."""

import base64
import io
import zipfile
from html import escape
from typing import Any

import ipywidgets as widgets

from gearlib.design import Options, design, example, read_table
from gearlib.errors import GearError
from gearlib.reading.tables import KINDS
from gearlib.view.design import design_files

NUMBERS = {
    "teeth": "teeth",
    "module": "module (mm)",
    "center_distance": "centre distance (mm)",
    "mate_lobes": "mate's lobes",
    "smooth": "smooth to within",
    "pivot": "pivot: x y",
    "backlash": "backlash (mm)",
    "kerf": "kerf (mm)",
    "bore": "bore (mm)",
}
SWITCHES = {
    "internal": "internal mesh",
    "rescale": "rescale to close",
    "fit": "keep the ratio positive (--fit positive)",
}


class Form(widgets.VBox):
    """Every field may stay empty. An uploaded file is used until the pasted text is edited."""

    def __init__(self) -> None:
        look = {"style": {"description_width": "165px"}, "layout": {"width": "290px"}}
        self.upload = widgets.FileUpload(accept=".csv,.tsv,.txt,.xlsx", description="Upload")
        self.paste = widgets.Textarea(example("positions").decode(), rows=8)
        self.fields = {
            name: widgets.Text(description=text, **look) for name, text in NUMBERS.items()
        }
        self.fields |= {
            name: widgets.Checkbox(description=text, indent=False, layout=look["layout"])
            for name, text in SWITCHES.items()
        }
        self.kind = widgets.Dropdown(
            options=["by headers", *KINDS], description="kind of table", **look
        )
        self.unit = widgets.Dropdown(
            options=["as marked", "deg", "rad"], description="angles", **look
        )
        self.go = widgets.Button(description="Design", button_style="primary")
        self.source, self.result = widgets.Label("or paste two columns:"), widgets.HTML()
        self._uploaded: bytes | None = None
        self.upload.observe(self._take_upload, "value")
        self.paste.observe(self._take_paste, "value")
        self.go.on_click(self._run)
        options = widgets.Box(
            [self.kind, self.unit, *self.fields.values()], layout={"flex_flow": "row wrap"}
        )
        super().__init__(
            [widgets.HBox([self.upload, self.source]), self.paste, options, self.go, self.result]
        )

    def _take_upload(self, _: Any) -> None:
        value = self.upload.value  # a dict of files in ipywidgets 7, a tuple in 8
        for file in value.values() if isinstance(value, dict) else value:
            self._uploaded = bytes(file["content"])
            self.source.value = "Using the uploaded file."
            self._run()

    def _take_paste(self, _: Any) -> None:
        self._uploaded, self.source.value = None, "Using the text below."

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {name: self.fields[name].value for name in SWITCHES}
        values["fit"] = "positive" if values["fit"] else "fourier"
        for name, label in NUMBERS.items():
            try:
                numbers = [
                    float(word)
                    for word in self.fields[name].value.replace(", ", " ").replace(",", ".").split()
                ]
            except ValueError:
                raise GearError(f"{label} is not a number; write one, or leave it empty.") from None
            if numbers:
                values[name] = numbers[0] if len(numbers) == 1 else tuple(numbers)
        return values

    def _say(self, text: str) -> None:
        self.result.value = (
            f'<pre style="white-space: pre-wrap; line-height: 1.3">{escape(text)}</pre>'
        )

    def _run(self, _: Any = None) -> None:
        content = (
            self.paste.value.encode(errors="replace") if self._uploaded is None else self._uploaded
        )
        try:
            values = self._values()
            making = {name: values.pop(name) for name in ("kerf", "bore") if name in values}
            table = read_table(
                content, *(box.value if box.index else None for box in (self.kind, self.unit))
            )
            result = design(table, Options(**values), self._say)
            files = design_files(result, **making, progress=self._say)
        except GearError as error:
            self._say(f"This cannot be built: {error}")
            return
        archive = io.BytesIO()
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, data in files.items():
                packed.writestr(name, data)
        zipped, png, gif = (
            base64.b64encode(data).decode()
            for data in (archive.getvalue(), files["picture.png"], files["rolling.gif"])
        )
        self._say(str(result))
        self.result.value += (
            f'<p><a download="gears.zip" href="data:application/zip;base64,{zipped}"><b><u>'
            f'Download all files</u></b></a></p><img width="480" alt="The gears and their ratio" '
            f'src="data:image/png;base64,{png}"><details><summary>See them roll</summary>'
            f'<img alt="The gears rolling" src="data:image/gif;base64,{gif}"></details>'
        )
