// Shows the frame that the controls select, and moves its groups along their tracks.
// Every shape and every angle comes from Python: there is no gear mathematics here.
((root) => {
  const LAP_MS = 7000;
  const find = (selector) => root.querySelector(selector);
  const frames = JSON.parse(find('script[type="application/json"]').textContent);
  const controls = [...root.querySelectorAll(".gx-controls input, .gx-controls select")];
  const starts = controls.map((control) => control.value);
  const [view, play, scrub] = [".gx-view", ".gx-play", ".gx-scrub"].map(find);
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  let frame, times, movers, latecomers, request, lastTick;
  let [time, laps, direction, visible] = [0, 0, 1, false];
  let playing = "autoplay" in root.dataset && !calm.matches;

  function unpack(steps) {
    let sum = 0;
    return steps.map((step) => (sum += step) / 100);
  }

  function pose() {
    const now = time * 1000;
    const next = Math.max(1, times.findIndex((t) => t >= now));
    const share = (now - times[next - 1]) / (times[next] - times[next - 1] || 1);
    const read = (row) =>
      row.length === 1 ? row[0] : row[next - 1] + share * (row[next] - row[next - 1]);
    for (const { group, rows: [x, y, angle] } of movers) {
      const turned = read(angle) + laps * (angle.at(-1) - angle[0]);
      group.setAttribute("transform", `translate(${read(x)} ${read(y)}) rotate(${turned})`);
    }
    for (const shape of latecomers) {
      shape.setAttribute("display", shape.dataset.appears > time ? "none" : "inline");
    }
  }

  function select(moved) {
    const key = () => controls.map((control) => control.value).join();
    if (!(key() in frames)) {
      controls.forEach((control, i) => control !== moved && (control.value = starts[i]));
    }
    for (const control of controls.filter((control) => control.dataset.texts)) {
      const text = control.dataset.texts.split(" ")[control.value];
      control.nextElementSibling.textContent = text;
      control.setAttribute("aria-valuetext", text);
    }
    frame = frames[key()];
    view.innerHTML = frame.html;
    times = unpack(frame.times);
    movers = [...view.querySelectorAll("[data-track]")].map((group) => ({
      group,
      rows: frame.tracks[group.dataset.track].map(unpack),
    }));
    latecomers = view.querySelectorAll("[data-appears]");
    play.disabled = scrub.disabled = movers.length === 0;
    laps = 0;
    pose();
    schedule();
  }

  function tick(now) {
    if (frame.cyclic) direction = 1;
    time += (direction * Math.min(now - (lastTick ?? now), 100)) / LAP_MS;
    lastTick = now;
    if (frame.cyclic && time > 1) {
      [time, laps] = [time - 1, laps + 1];
    } else if (time > 1 || time < 0) {
      [time, direction] = [Math.round(time), -direction];
    }
    scrub.value = time * scrub.max;
    pose();
    request = requestAnimationFrame(tick);
  }

  function schedule() {
    cancelAnimationFrame(request);
    lastTick = undefined;
    play.textContent = playing ? "Pause" : "Play";
    if (playing && visible && movers.length) request = requestAnimationFrame(tick);
  }

  function setPlaying(wanted) {
    playing = wanted;
    schedule();
  }

  controls.forEach((control) => control.addEventListener("input", () => select(control)));
  play.addEventListener("click", () => setPlaying(!playing));
  calm.addEventListener("change", () => setPlaying(playing && !calm.matches));
  scrub.addEventListener("input", () => {
    time = scrub.value / scrub.max;
    setPlaying(false);
    pose();
  });
  find(".gx-reset")?.addEventListener("click", () => {
    controls.forEach((control, i) => (control.value = starts[i]));
    select();
  });
  select();
  new IntersectionObserver((entries) => {
    visible = entries.at(-1).isIntersecting;
    schedule();
  }).observe(view);
})(document.currentScript.parentElement);
