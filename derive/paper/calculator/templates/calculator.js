// (1.5) and the settling laws, from the tables of `calculator_data`. Large and small values are carried as logarithms.
(() => {
  const element = (id) => document.getElementById(id);
  const tables = JSON.parse(element("tables").textContent);
  const form = document.querySelector("#calculator form");
  const canvas = form.querySelector("canvas");

  // Each dial has its range, and the value at each of the 121 stops of its slider.
  const stops = (digits, value) => Array.from({ length: 121 }, (_, stop) => Number(value(stop).toPrecision(digits)));
  const dials = {
    pe: { name: "Pe", least: 1, most: 1e6, stops: stops(3, (n) => 10 ** (n / 20)) },
    st: { name: "St", least: 0, most: 0.5, stops: stops(3, (n) => n && Math.min(0.5, 10 ** ((n - 126) / 20))) },
    beta: { name: "β", least: 0, most: 3, stops: stops(4, (n) => n / 40) },
    settling: { name: "W", least: -1, most: 1, stops: stops(3, (n) => Math.sign(n - 60) * 10 ** (Math.abs(n - 60) / 15 - 4)) },
  };

  // Lagrange's polynomial through the nearest entries of a table that is evenly spaced over [0, 1].
  function interpolate(table, fraction, points) {
    const at = fraction * (table.length - 1);
    const first = Math.max(0, Math.min(Math.round(at - (points - 1) / 2), table.length - points));
    let sum = 0;
    for (let i = first; i < first + points; i++) {
      let term = table[i];
      for (let j = first; j < first + points; j++) if (j !== i) term *= (at - j) / (i - j);
      sum += term;
    }
    return sum;
  }

  const lookUp = (table, size, greatest) => interpolate(table, Math.asinh(Math.abs(size)) / Math.asinh(greatest), 6);
  const atAlpha = ({ heavy, light }, alpha) => lookUp(alpha >= 0 ? heavy : light, alpha, tables.greatestAlpha);
  const logZ = (alpha) => atAlpha(tables, alpha) - tables.upsilon * Math.min(alpha, 0);

  // numerics.settling.settling_laws: Z times D across gravity, and along it.
  function settlingLaws(pe, alpha, settling) {
    const { across, along, greatestWidth } = tables.settling;
    const w = Math.abs(settling) * Math.sqrt(pe);
    const held = w ** 2 * Math.exp(atAlpha(tables.settling, alpha));
    const layer = (lookUp(along, w, greatestWidth) * (1 + w) ** 3) / Math.sqrt(pe);
    return [lookUp(across, w, greatestWidth) / (1 + w) / Math.sqrt(pe), layer > 0 ? held + layer : held / (1 - layer / held)];
  }

  // Four significant digits of the number with this logarithm.
  function show(id, logarithm, sign = "") {
    const whole = Math.floor(logarithm / Math.LN10);
    const [digits, carry] = Math.exp(logarithm - whole * Math.LN10).toExponential(3).split("e");
    const power = whole + Number(carry);
    if (power >= -3 && power <= 3) return element(id).replaceChildren(sign + Number(`${digits}e${power}`).toPrecision(4));
    const raised = Object.assign(document.createElement("sup"), { textContent: String(power).replace("-", "−") });
    element(id).replaceChildren(`${sign}${digits} × 10`, raised);
  }

  function draw(alpha) {
    const context = canvas.getContext("2d");
    const image = context.createImageData(canvas.width, canvas.height);
    const sines = Array.from({ length: canvas.width }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / canvas.width));
    const logs = sines.flatMap((a) => sines.map((b) => -alpha * interpolate(tables.heights, Math.sqrt(a * b), 2)));
    const most = logs.reduce((a, b) => Math.max(a, b));
    logs.forEach((log, pixel) => {
      const colour = tables.colours[Math.round(Math.exp(log - most) * (tables.colours.length - 1))];
      image.data.set([...colour, 255], 4 * pixel);
    });
    context.putImageData(image, 0, 0);
    const where = alpha > 0 ? "greatest at its edge" : alpha < 0 ? "greatest at its centre" : "which is uniform";
    canvas.setAttribute("aria-label", `The density in a quarter-cell, ${where}`);
  }

  // numerics.validity.asymptotic_error, with that module's constants.
  function asymptoticError(pe, alpha) {
    const { PASSIVE, HEAVY, LIGHT, MEANINGLESS } = tables.validity;
    const log = Math.log(pe + 3);
    const s = Math.min(Math.abs(alpha) / pe, 10);
    const [weights, terms] =
      alpha >= 0 ? [HEAVY, [s * log, s / log, s ** 3 * log ** 2]] : [LIGHT, [s * log, -alpha * s ** 2]];
    const error = terms.reduce((sum, term, i) => sum + weights[i] * term, (PASSIVE * log) / pe);
    return error < MEANINGLESS ? error : Infinity;
  }

  // numerics.settling.settling_error, likewise.
  function settlingError(pe, alpha, settling) {
    const { CORNERS, HEAVY, LIGHT, DRIFT } = tables.settling;
    const size = Math.abs(settling);
    const inertia = alpha >= 0 ? HEAVY * Math.log(2 + alpha) * alpha : -LIGHT * alpha;
    const drift = (DRIFT * Math.abs(alpha) * Math.log(pe + 3) ** 2) / pe;
    const error = asymptoticError(pe, alpha) + drift + size * Math.log(3 + 1 / size) * (CORNERS + inertia * size);
    return error < tables.validity.MEANINGLESS ? error : Infinity;
  }

  // numerics.validity.stokes_error, likewise, but for its limit of a half.
  function stokesError(pe, st, beta, alpha, settling) {
    const { STOKES, LARGEST_STOKES } = tables.validity;
    const [heavy, size] = [Math.max(alpha, 0), Math.abs(settling)];
    const inertial = [Math.log1p(heavy), Math.max(beta - 1, 0), Math.max(-alpha, 0)];
    const factors = [1, ...inertial, Math.sqrt(size), size ** 2, size * heavy];
    const terms = [st / (pe + 1 / pe), ...factors.map((factor) => st ** 2 * factor)];
    const error = terms.reduce((sum, term, i) => sum + STOKES[i] * term, 0);
    return st * Math.hypot(1, size) > LARGEST_STOKES ? Infinity : error;
  }

  function advise(tone, heading, text) {
    element("trust").className = tone;
    element("trust").replaceChildren(Object.assign(document.createElement("b"), { textContent: heading }), ` ${text}`);
  }

  // The warnings of numerics.validity. Says whether the formula can be trusted, and returns the method to use.
  function judge(pe, st, beta, alpha, settling) {
    const { TOLERABLE } = tables.validity;
    const distrust = (text) => advise("refuted", "✗ Do not trust the formula here.", text);
    if (stokesError(pe, st, beta, alpha, settling) > TOLERABLE) {
      distrust("St is too large for the effective Brownian model behind it. Solve the Langevin model instead:");
      return "kramers";
    }
    const error = settling ? settlingError(pe, alpha, settling) : asymptoticError(pe, alpha);
    const unit = 10 ** Math.floor(Math.log10(100 * error));
    const percent = Number((Math.ceil((100 * error) / unit) * unit).toPrecision(1));
    const size = error === Infinity ? "may be off by half or more" : `is estimated to be within ${percent}%`;
    const against = `Against the effective Brownian model, it ${size}.`;
    if (error > TOLERABLE && settling) {
      distrust(`${against} This command says which other method reaches the case:`);
      return "asymptotic";
    }
    if (error > TOLERABLE) {
      distrust(`${against} Solve the cell problem instead:`);
      return "cell";
    }
    advise("holds", "✓ The formula can be trusted here.", `${against} That model's own error grows with St.`);
    return "asymptotic";
  }

  function read(id) {
    const text = element(id).value.trim().replaceAll("−", "-");
    const parts = text.split("/").map((part) => (/^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(part) ? +part : NaN));
    const value = parts.length === 2 ? parts[0] / parts[1] : parts.length === 1 ? parts[0] : NaN;
    const isValid = value >= dials[id].least && value <= dials[id].most;
    element(id).setAttribute("aria-invalid", !isValid);
    if (!isValid) return NaN;
    const distances = dials[id].stops.map((stop) => Math.abs(stop - value));
    element(`${id}-slider`).value = distances.indexOf(Math.min(...distances));
    element(`${id}-slider`).setAttribute("aria-valuetext", text);
    return value;
  }

  function update() {
    const values = Object.keys(dials).map(read);
    const wrong = Object.values(dials)[values.findIndex(Number.isNaN)];
    canvas.style.visibility = wrong ? "hidden" : "";
    if (wrong) {
      for (const output of form.querySelectorAll("output, pre")) output.replaceChildren();
      const range = `from ${wrong.least} to ${wrong.most.toLocaleString("en").replaceAll(",", " ")}`;
      return advise("undecided", "? No result.", `${wrong.name} must be a number ${range}, written like 0.25, 1e-3 or 1/3.`);
    }
    const [pe, st, beta, settling] = values;
    const alpha = st * pe * (1 - beta);
    const passive = Math.log((2 * tables.soward) / Math.sqrt(pe));
    if (alpha) show("alpha", Math.log(Math.abs(alpha)), alpha < 0 ? "−" : "");
    else element("alpha").replaceChildren("0");
    show("z", logZ(alpha));
    const [across, along] = settling ? settlingLaws(pe, alpha, settling).map(Math.log) : [passive, passive];
    form.classList.toggle("settles", settling !== 0);
    show("diffusivity", across - logZ(alpha));
    show("along", along - logZ(alpha));
    if (settling) show("fall", Math.log(Math.abs(settling)) - logZ(alpha), settling < 0 ? "−" : "");
    else element("fall").replaceChildren("0");
    show("passive", passive);
    show("edge", -logZ(alpha));
    show("centre", -alpha * tables.upsilon - logZ(alpha));
    draw(alpha);
    const gravity = settling ? ` --settling ${settling}` : "";
    const options = `--pe ${pe} --st ${st} --beta ${beta}${gravity} --method ${judge(pe, st, beta, alpha, settling)}`;
    element("command").textContent = `python -m numerics diffusivity ${options}`;
  }

  for (const id of Object.keys(dials)) {
    element(`${id}-slider`).addEventListener("input", (event) => (element(id).value = dials[id].stops[event.target.value]));
  }
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  update();
})();
