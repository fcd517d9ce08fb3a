// The views of a design with flows. Each adds strokes and figures to `picture`, and returns its words.

// Flows are rounded, so shares that differ by less than this are the same.
const ROUNDING = 1e-4;
// So are utilisations. This is finer, so that the map has as many busiest links as the table.
const SAME_UTILISATION = 1e-5;

const traffic = (x) => withUnit(x, data.units.traffic);

function flowsOf(demand, state) {
  return (state.flows[demand.number] ?? data.usual[demand.number]).map(([amount, walk]) => {
    const [from, ...path] = data.walks[walk];
    return { amount, from, path };
  });
}

const sent = (demand, state) => demand.traffic * (endsAt(demand, state) ? state.keep : 1);
const carried = (demand, state) =>
  sum(flowsOf(demand, state).filter((flow) => flow.from === demand.source).map((flow) => flow.amount));
const isShort = (demand, state) => carried(demand, state) < sent(demand, state) * (1 - ROUNDING);
const isBackup = (demand, flow) => data.hasBackups && `${flow.path}` !== `${flowsOf(demand, intact)[0].path}`;
const flowWidth = (share) => 1.6 + 6.9 * share;

// By edge. The load of a bidirected link is that of its busier direction.
function loadsOf(flows) {
  const loads = data.edges.map(() => [0, 0]);
  for (const { amount, from, path } of flows) {
    let node = from;
    for (const link of path) {
      const edge = edgesOf[link].find((edge) => (data.edges[edge].tail ?? node) === node);
      if (edge !== undefined) loads[edge][Number(data.bidirected && node !== data.links[link].ends[0])] += amount;
      node = across(link, node);
    }
  }
  return loads.map((both) => Math.max(...both));
}

// The traffic that a failure puts on a route which had less of it before.
function movedFlows(demand, state) {
  const usual = data.usual[demand.number];
  const gains = (state.flows[demand.number] ?? []).map(([amount, walk]) => {
    const [from, ...path] = data.walks[walk];
    return { amount: amount - sum(usual.filter((flow) => flow[1] === walk).map((flow) => flow[0])), from, path };
  });
  return gains.filter((flow) => flow.amount > ROUNDING * demand.traffic);
}

// What a failure does to a demand: "ended", "lost", "short", "moved" or nothing.
function fateOfFlows(demand, state, lost) {
  if (demand.traffic === 0) return "";
  if (sent(demand, state) === 0) return "ended";
  if (!(demand.number in state.flows)) return "";
  if (isShort(demand, state)) return lost.has(demand.number) || carried(demand, state) === 0 ? "lost" : "short";
  const hasSwitched = data.hasBackups && isBackup(demand, flowsOf(demand, state)[0]);
  return hasSwitched || movedFlows(demand, state).length > 0 ? "moved" : "";
}

function flowsOfDemand(demand, state, picture) {
  const [flows, all] = [flowsOf(demand, state), sent(demand, state)];
  if (demand.traffic === 0) return [html("p", "", "It sends no traffic.")];
  if (all === 0) return [html("p", "", "It ends at the failed node, and goes down with it.")];
  const given = flowsOf(demand, intact).filter((old) => !flows.some((flow) => `${flow.path}` === `${old.path}`));
  const loads = loadsOf(flows);
  loadsOf(given).forEach((load, edge) => {
    if (load > 0 && loads[edge] === 0) picture.strokes.push({ edge, pen: "cut" });
  });
  const backups = loadsOf(flows.filter((flow) => isBackup(demand, flow)));
  loads.forEach((load, edge) => {
    if (load === 0) return;
    picture.strokes.push({ edge, pen: backups[edge] > 0 ? "path-1" : "path-0", width: flowWidth((0.6 * load) / all) });
    picture.figures.set(edge, figure(load));
  });
  const verdict = isShort(demand, state)
    ? html("p", "bad", `Only ${traffic(carried(demand, state))} of its traffic of ${traffic(all)} is carried.`)
    : html("p", "", `All its traffic of ${traffic(all)} is carried.`);
  const keys = [
    ...flows.map((flow) => {
      const [pen, role] = isBackup(demand, flow) ? ["path-1", "Backup path: "] : ["path-0", "Working path: "];
      return key(pen, (data.hasBackups ? role : "") + traffic(flow.amount), itinerary(flow.from, flow.path));
    }),
    ...given.map((flow) => key("cut", `Before the failure: ${traffic(flow.amount)}`, itinerary(flow.from, flow.path))),
  ];
  return [verdict, html("ul", "keys", ...keys)];
}

function flowsOfAll(state, picture) {
  const loads = loadsOf(demands.flatMap((demand) => flowsOf(demand, state)));
  const moved = loadsOf(demands.flatMap((demand) => movedFlows(demand, state)));
  const shares = data.edges.map(({ link, capacity }, edge) =>
    loads[edge] === 0 ? 0 : loads[edge] / (capacity * (state.links.includes(link) ? state.keep : 1)));
  const [peak, widest] = [Math.max(...shares), Math.max(...data.edges.map((edge) => edge.capacity))];
  if (peak <= 0) return [];
  loads.forEach((load, edge) => {
    if (load === 0) return;
    const width = flowWidth(load / widest);
    if (shares[edge] >= peak * (1 - SAME_UTILISATION)) picture.strokes.push({ edge, pen: "full", width: width + 2.4 });
    picture.strokes.push({ edge, pen: "steady", width });
    if (moved[edge] > 0) picture.strokes.push({ edge, pen: "path-0", width: flowWidth(moved[edge] / widest) });
    picture.figures.set(edge, `${Math.round(100 * shares[edge])}%`);
  });
  const hasMoved = moved.some((load) => load > 0);
  const remark = "Figures give a link's load as a share of the capacity left. A crowded map has them when enlarged.";
  const keys = html("ul", "keys",
    hasMoved ? key("path-0", "Traffic that moves here") : "",
    key("steady", "Traffic that stays on its route"),
    sampled([stripe("full"), stripe("steady")], `Loaded to ${figure(100 * peak)}%`, remark));
  return [keys, hasMoved ? "" : html("p", "", "No traffic moves to another route.")];
}

