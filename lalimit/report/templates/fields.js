// What the viewer can show. Each field has `corners` and `zones` of its triangles, `colour` and `read` for
// a place in one of them, and a `key` to its colours.

const digits = (value, count = 3) => String(Number(value.toPrecision(count))).replace("-", "−");
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const rgbOf = (hex) => [1, 3, 5].map((i) => parseInt(hex.slice(i, i + 2), 16));

// The function that evaluates Bernstein polynomials, with control points in the order of `mesh/fields.py`.
function polynomials(degree, controls, count) {
  const terms = [], found = new Float64Array(count), powers = [0, 1, 2].map(() => new Float64Array(degree + 1).fill(1));
  for (let i = degree; i >= 0; i--) {
    for (let j = degree - i; j >= 0; j--) {
      const k = degree - i - j;
      terms.push({ i, j, k, times: factorial(degree) / (factorial(i) * factorial(j) * factorial(k)) });
    }
  }
  const [a, b, c] = powers;
  return (triangle, second, third) => {
    for (let n = 1; n <= degree; n++) {
      a[n] = a[n - 1] * (1 - second - third);
      b[n] = b[n - 1] * second;
      c[n] = c[n - 1] * third;
    }
    let at = triangle * terms.length * count;
    for (let v = 0; v < count; v++) found[v] = 0;
    for (const { i, j, k, times } of terms) {
      const weight = times * a[i] * b[j] * c[k];
      for (let v = 0; v < count; v++) found[v] += weight * controls[at++];
    }
    return found;
  };
}

function stressFields(data, unit) {
  const values = polynomials(data.degree, unpack(data.values), 3 + data.steel.length);
  const compression = (s) => Math.sqrt(((s[0] - s[1]) / 2) ** 2 + s[2] ** 2) - (s[0] + s[1]) / 2;
  const angle = (s) => Math.atan2(-2 * s[2], s[1] - s[0]) / 2;
  const parts = data.steel.map(({ angle }) => {
    const cos = Math.cos((angle * Math.PI) / 180), sin = Math.sin((angle * Math.PI) / 180);
    return [cos * cos, sin * sin, sin * cos];
  });
  const total = (s, k) => parts.reduce((sum, part, layer) => sum + part[k] * s[3 + layer], s[k]);
  const use = (s, layer, zone) => {
    const [tension, pressure] = data.steel[layer].limits[zone], force = s[3 + layer];
    return tension + pressure > 0 ? force / ((force < 0 ? pressure : tension) || Infinity) : NaN;
  };
  const decimals = Math.min(Math.max(0, 3 - Math.floor(Math.log10(data.most))), 20);
  const stress = (value) => digits(Number(value.toFixed(decimals)), 3);
  const names = ["σx", "σy", "τxy"];

  function read(triangle, second, third) {
    const s = values(triangle, second, third), zone = data.zones[triangle];
    const way = compression(s) > 0.002 * data.most ? ` at ${digits(Math.round((angle(s) * 180) / Math.PI))}°` : "";
    const steel = data.steel.map((layer, i) => [layer.angle, use(s, i, zone)]).filter(([, used]) => !isNaN(used));
    return [
      `compression ${stress(compression(s))} ${unit}${way}`,
      ...steel.map(([at, used]) => `steel at ${at}° uses ${digits(Math.round(100 * used))} %`),
      `${names.map((name, k) => `${name} ${stress(total(s, k))}`).join(", ")} ${unit}`,
    ];
  }

  const shared = { corners: unpack(data.corners), zones: data.zones, read };
  function field(name, shades, share, labels) {
    const table = bytesOf(data.shades[shades]);
    const colour = (triangle, second, third, rgb) => {
      const at = share(values(triangle, second, third), data.zones[triangle]);
      const shade = 4 * Math.round(255 * Math.min(Math.max(at, 0), 1));
      for (let k = 0; k < 3; k++) rgb[k] = isNaN(at) ? 216 : table[shade + k];
    };
    const stops = Array.from({ length: 256 }, (_, i) => `rgb(${table.slice(4 * i, 4 * i + 3).join()})`);
    return { ...shared, name, colour, key: { stops, labels } };
  }

  const spread = (s) => (Math.max(compression(s), 0) / data.most) ** data.spread;
  const scale = ["0", digits(data.most * 0.5 ** (1 / data.spread)), `${digits(data.most)} ${unit}`];
  const direction = (...place) => {
    const s = values(...place);
    return { angle: angle(s), size: spread(s) };
  };
  return [
    { ...field("Compression in the concrete", "compression", spread, scale), direction },
    ...data.steel.map((layer, i) =>
      field(`Steel at ${layer.angle}°`, "steel", (s, zone) => (1 + use(s, i, zone)) / 2, ["−100", "0", "100 %"])),
    ...names.map((name, k) => {
      const most = Math.max(data.mostTotal[k], 1e-3 * data.most);
      const labels = [digits(-most), "0", `${digits(most)} ${unit}`];
      return field(`Total stress ${name}`, "signed", (s) => (1 + total(s, k) / most) / 2, labels);
    }),
  ];
}

function mechanismField(data, dimension) {
  const steps = unpack(data.steps), strains = polynomials(1, unpack(data.strains), 2);
  const velocities = polynomials(1, steps, 3), [rigid, opens, crushes] = data.colours.map(rgbOf);
  function colour(triangle, second, third, rgb) {
    const s = strains(triangle, second, third), open = s[0] / (s[0] + 1), crush = s[1] / (s[1] + 1);
    for (let k = 0; k < 3; k++) rgb[k] = (rigid[k] + open * (opens[k] - rigid[k])) * (1 - crush) + crush * crushes[k];
  }
  function read(...place) {
    const shares = [...velocities(...place)].slice(0, dimension).map((v) => digits(Number((v / data.travel).toFixed(2))));
    return [`velocity (${shares.join(", ")}), where the fastest part has about 1`];
  }
  const key = { stops: [2, 0, 1].map((i) => data.colours[i]), labels: ["crushes", "rigid", "cracks"] };
  return { name: "Mechanism", corners: unpack(data.corners), steps, zones: data.zones, colour, read, key };
}
