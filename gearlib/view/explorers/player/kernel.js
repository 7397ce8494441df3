// The player as an anywidget. The sliders are ipywidgets beside it, and the kernel sends frames.

function render({ model, el }) {
  const spec = model.get("spec");
  const root = el.appendChild(element("div", { className: "gx gx-player" }));
  let [values, waiting, stale] = [{ ...model.get("values") }, false, false];

  // One request at a time, so that a slow kernel answers the newest and not a queue.
  function send() {
    stale = waiting;
    if (waiting || JSON.stringify(values) === JSON.stringify(model.get("values"))) return;
    waiting = true;
    model.set("values", { ...values });
    model.save_changes();
  }

  const shown = player(root, spec, {
    value: (name) => values[name] ?? spec.controls.find((control) => control.name === name).value,
    change(name, value) {
      values[name] = value;
      send();
    },
  });
  model.on("change:answered", () => {
    waiting = false;
    if (stale) send();
    else values = { ...model.get("values") };
    shown.show(model.get("frame"));
  });
  shown.show(model.get("frame"));
  return shown.dispose;
}

export default { render };
