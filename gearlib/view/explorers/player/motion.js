// Moves the elements of one frame along their series. Every shape and every angle comes from
// Python: there is no gear mathematics here.

function unpack(packed) {
  let [slope, sum] = [0, 0];
  return packed.map((step) => (step === null ? NaN : (sum += slope += step)));
}

// `time` counts whole motions, so in a cyclic frame it passes 1 and the bodies turn on.
function motion(frame, root) {
  const series = frame.series.map(unpack);
  const times = series[0].map((time) => time / 1e6);
  const columns = (text) => {
    const [first, count] = text.split(" ").map(Number);
    return series.slice(first, first + count);
  };
  const moving = (kind) =>
    [...root.querySelectorAll(`[data-${kind}]`)].map((node) => [node, columns(node.dataset[kind])]);
  const [tracks, paths, traces, labels, readings] = [
    "track", "path", "trace", "upright", "reading",
  ].map(moving);
  const latecomers = root.querySelectorAll("[data-appears]");

  function at(time) {
    const laps = frame.cyclic && time !== 1 ? Math.floor(time) : 0;
    const now = Math.min(Math.max(time - laps, 0), 1);
    const next = Math.max(1, times.findIndex((t) => t >= now));
    const share = (now - times[next - 1]) / (times[next] - times[next - 1] || 1);
    const read = (row) => {
      if (row.length === 1 || share === 0) return row[row.length === 1 ? 0 : next - 1];
      return share === 1 ? row[next] : row[next - 1] + share * (row[next] - row[next - 1]);
    };
    const place = ([x, y, angle]) => [
      read(x), read(y), (read(angle) + laps * (angle.at(-1) - angle[0])) / 100,
    ];
    return { now, next, read, place };
  }

  function draw(node, points) {
    const dots = node.classList.contains("gx-dots");
    const close = node.matches(".gx-area, .gx-solid") ? "z" : "";
    let [d, down] = ["", false];
    for (let i = 0; i < points.length; i += 2) {
      const known = !Number.isNaN(points[i] + points[i + 1]);
      if (known) d += `${down ? "L" : "M"}${points[i]} ${points[i + 1]}${dots ? "h.1" : ""}`;
      else if (down) d += close;
      down = known && !dots;
    }
    node.setAttribute("d", down ? d + close : d);
  }

  function pose(time) {
    const { now, next, read, place } = at(time);
    const turned = new Map();
    for (const [node, rows] of tracks) {
      const [x, y, angle] = place(rows);
      const sign = "follows" in node.dataset ? -1 : 1;
      node.setAttribute("transform", `translate(${sign * x} ${sign * y}) rotate(${angle})`);
      turned.set(node, angle);
    }
    for (const [node, rows] of paths) draw(node, rows.map(read));
    for (const [node, rows] of traces) {
      const past = times.slice(0, next).flatMap((_, i) => rows.map((row) => row[i] ?? row[0]));
      draw(node, [...past, ...rows.map(read)]);
    }
    for (const [node, rows] of labels) {
      const [x, y] = rows.map(read);
      const upright = `rotate(${-(turned.get(node.parentNode) ?? 0)})`;
      node.setAttribute("transform", Number.isNaN(x + y) ? "scale(0)" : `translate(${x} ${y}) ${upright}`);
    }
    for (const [node, [row]] of readings) {
      const digits = Number(node.dataset.digits);
      const value = Math.round(read(row) / 100) / 10 ** digits + 0;
      setText(node, Number.isNaN(value) ? "–" : value.toFixed(digits).replace("-", "−"));
    }
    for (const node of latecomers) {
      node.setAttribute("display", node.dataset.appears > now ? "none" : "inline");
    }
  }

  // The time near `time` at which the point `own` of a body comes closest to `target`.
  function follow(node, own, target, time) {
    const rows = columns(node.dataset.track);
    const miss = (t) => {
      const [x, y, angle] = at(t).place(rows);
      const point = new DOMMatrix().translate(x, y).rotate(angle).transformPoint(own);
      return Math.hypot(point.x - target.x, point.y - target.y);
    };
    for (let step = 0.01, tries = 0; step > 2e-5 && tries < 200; tries++) {
      const better = [time + step, time - step].find((t) => miss(t) < miss(time) - 1e-9);
      if (better === undefined) step /= 2;
      else time = better;
    }
    return frame.cyclic ? time : Math.min(Math.max(time, 0), 1);
  }

  const isMoving = (node) => columns(node.dataset.track).some((row) => row.length > 1);
  return { pose, follow, isMoving };
}
