// Fills the page from its data.

function showFacts(summary, notes) {
  const count = (number) => number.toLocaleString("en");
  const where = summary.backend === "cpu" ? `, threads: ${summary.threads}` : "";
  const ranks = summary.ranks > 1 ? `, ranks: ${summary.ranks}` : "";
  const course = summary.status === "running" ?
      "" :
      `, ${count(summary.steps)} steps to time ${short(summary.time, 4)}`;
  document.getElementById("facts").textContent = `${count(summary.elements)} ${
  !summary.hexes                       ? "tets" :
      summary.hexes < summary.elements ? "tets and hexes" :
                                         "hexes"}, ${summary.contact.method} contact${course}. ` +
      `Augury ${summary.version} on ${summary.hardware.device}${where}${ranks}.`;
  for (const note of notes) append(document.getElementById("notes"), "li", {}, note);
}

function showPlots(curves) {
  const parent = document.getElementById("plots");
  const times = curves[0].values;
  const matching = (pattern) => curves.flatMap(({name, values}) => {
    const match = name.match(pattern);
    return match ? [{name: match[1], values}] : [];
  });
  const worded = (pattern) =>
      matching(pattern).map((c) => ({...c, name: c.name.replaceAll("_", " ")}));
  const energies = worded(/^(\w+_(energy|work))$/).filter((curve) => curve.values.some(Boolean));
  plot(parent, "Energies", times, energies);
  plot(parent, "Energy balance", times, worded(/^(energy_balance)$/));
  plot(parent, "Body velocities, by magnitude", times, matching(/^velocity_x\[(.*)\]$/s));
  plot(
      parent, "Contact forces, by magnitude", times,
      matching(/^(?:contact|wall)_force_x\[(.*)\]$/s));
  const reactions = matching(/^reaction_x\[(.*)\]$/s);
  if (reactions.length) plot(parent, "Reactions, by magnitude", times, reactions);
  plot(parent, "Step size", times, worded(/^(step_size)$/));
}

function showTiming({seconds, phase_seconds: phases = {}}) {
  const timed = Object.entries(phases).filter(([, time]) => time > 0);
  const stepping = timed.length ? timed : [["stepping", seconds.stepping]];
  const rows = [["set-up", seconds.setup], ...stepping, ["output", seconds.output]];
  const total = rows.reduce((sum, [, time]) => sum + time, 0) || 1;
  for (const [name, time] of rows) {
    const row = append(document.getElementById("timing"), "tr"), percent = (100 * time) / total;
    for (const text of [name.replaceAll("_", " "), `${short(time)} s`, `${percent.toFixed(0)}%`])
      append(row, "td", {}, text);
    append(append(row, "td"), "div", {style: `width: ${percent}%`});
  }
}

const data = JSON.parse(document.getElementById("data").textContent);
showFacts(data.summary, data.notes);
showTiming(data.summary);
if (data.curves) showPlots(data.curves);
if (data.view) {
  document.getElementById("view").hidden = false;
  new Viewer(data.view);
}
