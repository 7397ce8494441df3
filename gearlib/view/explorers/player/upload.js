// The upload button of `gearlib.view.form.Form`.

export default {
  render({ model, el }) {
    const input = fileInput(model.get("most"), (file) => post(model, file));
    el.append(Object.assign(input, { className: "widget-upload" }));
  },
};
