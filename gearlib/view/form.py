"""A form of plain widgets for a table, as released notebooks use it. The book has `workbench`."""

import base64
import io
import zipfile
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets
import traitlets

from gearlib.design import Options, design, example, read_table
from gearlib.errors import GearError
from gearlib.reading.grids import MOST_BYTES
from gearlib.reading.tables import KINDS
from gearlib.view.design import design_files
from gearlib.view.explorers import assets
from gearlib.view.explorers.widget import Receiver
from gearlib.view.workbench.fields import file_content, parsed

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


class Upload(Receiver):
    """Like `FileUpload`, but it takes a large file, and the same file twice."""

    _esm = assets.script("upload")
    most = traitlets.Int(MOST_BYTES).tag(sync=True)
    value = traitlets.Any(())


class Form(widgets.VBox):
    """Every field may stay empty. An uploaded file is used until the pasted text is edited."""

    def __init__(self) -> None:
        look = {"style": {"description_width": "165px"}, "layout": {"width": "290px"}}
        self.upload = Upload()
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
        self._uploaded: Callable[[], bytes] | None = None
        self.upload.observe(self._take_upload, "value")
        self.upload.on_post(lambda file: self._use(lambda: file_content(file)))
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
            self._use(partial(bytes, file["content"]))

    def _use(self, content: Callable[[], bytes]) -> None:
        self._uploaded, self.source.value = content, "Using the uploaded file."
        self._run()

    def _take_paste(self, _: Any) -> None:
        self._uploaded, self.source.value = None, "Using the text below."

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {name: self.fields[name].value for name in SWITCHES}
        values["fit"] = "positive" if values["fit"] else "fourier"
        typed = {name: self.fields[name].value for name in NUMBERS}
        return values | parsed(typed)

    def _say(self, text: str) -> None:
        self.result.value = (
            f'<pre style="white-space: pre-wrap; line-height: 1.3">{escape(text)}</pre>'
        )

    def _run(self, _: Any = None) -> None:
        try:
            pasted = self.paste.value.encode(errors="replace")
            content = self._uploaded() if self._uploaded else pasted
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
