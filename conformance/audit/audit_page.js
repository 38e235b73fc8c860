// Zoom, search, and single journeys on the map. Text enters the page only as text nodes.
"use strict";

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const map = byId("map");
const whole = { width: map.viewBox.baseVal.width, height: map.viewBox.baseVal.height };
const MAX_ZOOM = 20;

function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        element.setAttribute(name, value);
    }
    element.append(...children);
    return element;
}
const html = (tag, attributes, ...children) =>
    fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
    fill(document.createElementNS(map.namespaceURI, tag), attributes, children);

const routers = new Map(all("#nodes a").map((node) => {
    const { e: x, f: y } = node.transform.baseVal.getItem(0).matrix;
    const name = node.querySelector("title").textContent;
    return [Number(node.id.slice("node-".length)), { node, name, x, y }];
}));

const journeys = new Map(JSON.parse(byId("traces").textContent).map((journey) => {
    journey.hops = journey.hops.map(
        ([frame, seconds, from, to, failed, hopLimit, dup, ret, tone, meaning]) =>
            ({ frame, seconds, from, to, failed, hopLimit, dup, ret, tone, meaning }));
    journey.routers = [...new Set(journey.hops.flatMap((hop) => [hop.from, hop.to]))]
        .filter((id) => routers.has(id));
    return [journey.stream, journey];
}));

// The view

let view = { x: whole.width / 2, y: whole.height / 2, scale: 1 };
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function setView(x, y, wanted) {
    const scale = clamp(wanted, 1 / MAX_ZOOM, 1);
    const [width, height] = [whole.width * scale, whole.height * scale];
    view = {
        x: clamp(x, width / 2, whole.width - width / 2),
        y: clamp(y, height / 2, whole.height - height / 2),
        scale,
    };
    map.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
    map.style.setProperty("--shrink", scale);
    map.classList.toggle("labelled", 1 / scale >= Number(map.dataset.labelZoom));
}

function zoomAt(event, factor) {
    const point = new DOMPoint(event.clientX, event.clientY)
        .matrixTransform(map.getScreenCTM().inverse());
    const change = clamp(view.scale * factor, 1 / MAX_ZOOM, 1) / view.scale;
    setView(point.x + (view.x - point.x) * change, point.y + (view.y - point.y) * change,
        view.scale * change);
}

// Fades the other routers, and moves in on these. The `named` keep their labels at any zoom.
function focusOn(ids, named) {
    named.forEach((id) => routers.get(id)?.node.classList.add("named"));
    const near = ids.map((id) => routers.get(id));
    if (near.length === 0) {
        return;
    }
    map.classList.add("focused");
    near.forEach((router) => router.node.classList.add("near"));
    const [xs, ys] = [near.map((router) => router.x), near.map((router) => router.y)];
    const middle = (values) => (Math.min(...values) + Math.max(...values)) / 2;
    const span = (values) => Math.max(...values) - Math.min(...values);
    const closest = 0.5 / Number(map.dataset.labelZoom);
    setView(middle(xs), middle(ys),
        Math.max(1.25 * span(xs) / whole.width, 1.25 * span(ys) / whole.height, closest));
}

map.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) {
        event.preventDefault();
        zoomAt(event, Math.exp(clamp(event.deltaY, -30, 30) / 100));
    }
}, { passive: false });
map.addEventListener("dblclick", (event) => zoomAt(event, 0.5));
map.addEventListener("pointermove", (event) => {
    if (event.buttons === 1) {
        const units = whole.width * view.scale / map.clientWidth;
        setView(view.x - event.movementX * units, view.y - event.movementY * units, view.scale);
    }
});
for (const button of all("#zoom button")) {
    button.addEventListener("click", () => setView(view.x, view.y, view.scale * button.value));
}

// A journey

function routerLink(id) {
    return routers.has(id)
        ? html("a", { href: `#router-${id}` }, html("code", {}, routers.get(id).name))
        : "?";
}

// An arc that bends to its right, and further each time that the link is used again.
function drawHop(hop, number, uses, isLost) {
    const [from, to] = [routers.get(hop.from), routers.get(hop.to)];
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const bend = 0.14 + 0.2 * Math.min(uses, 3);
    const control = { x: from.x + dx / 2 - dy * bend, y: from.y + dy / 2 + dx * bend };
    const along = (t, axis) =>
        (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t ** 2 * to[axis];
    const at = (t) => `translate(${along(t, "x")} ${along(t, "y")})`;
    const heading = Math.atan2(along(0.71, "y") - along(0.69, "y"),
        along(0.71, "x") - along(0.69, "x")) * 180 / Math.PI;
    return svg("g", { class: `${isLost ? "lost" : hop.ret ? "back" : ""} ${hop.tone}` },
        svg("path", { d: `M${from.x} ${from.y}Q${control.x} ${control.y} ${to.x} ${to.y}` }),
        svg("g", { transform: `${at(0.7)} rotate(${heading})` },
            svg("polygon", { points: "8,0 -6,6 -6,-6" })),
        svg("g", { transform: at(0.42) }, svg("text", { y: 5 }, String(number))));
}

function describeHop(hop) {
    const facts = `frame ${hop.frame}, ${hop.seconds.toFixed(3)} s, Hop Limit ${hop.hopLimit}` +
        `${hop.dup ? ", DUP" : ""}${hop.ret ? ", RET" : ""}`;
    const findings = all(`li[data-frame="${hop.frame}"]`).map((item) => {
        const group = item.closest("details");
        const [badge, rule] = [group.querySelector(".badge"), group.querySelector(".rule")];
        return html("div", { class: badge.classList[1] },
            `${badge.textContent} ${rule.textContent}: ${item.querySelector("span").textContent}`);
    });
    return html("li", {}, routerLink(hop.from), " → ", routerLink(hop.to), ` ${hop.meaning}`,
        html("div", { class: "faint" }, facts), ...findings);
}

// The transmissions whose sender went on to say that the link had failed.
function lostHops(hops) {
    return new Set(hops.map((hop, index) => hops.slice(0, index).reverse().find(
        (earlier) => earlier.from === hop.from && earlier.to === hop.failed)));
}

// A slider that plays the journey. Each step is a list of elements.
function stepper(steps) {
    const slider = html("input", { type: "range", min: 1, max: steps.length, value: steps.length,
        "aria-label": "Transmissions shown", title: "Drag to play the journey" });
    slider.addEventListener("input", () => steps.forEach((elements, index) => elements.forEach(
        (element) => element.classList.toggle("later", index >= slider.valueAsNumber))));
    return slider;
}

function showJourney(journey) {
    const lost = lostHops(journey.hops);
    const uses = new Map();
    const steps = journey.hops.map(() => []);
    const items = journey.hops.map((hop, index) => {
        const item = describeHop(hop);
        steps[index].push(item);
        if (routers.has(hop.from) && routers.has(hop.to)) {
            const link = `${hop.from} ${hop.to}`;
            const arc = drawHop(hop, index + 1, uses.get(link) ?? 0, lost.has(hop));
            uses.set(link, (uses.get(link) ?? 0) + 1);
            byId("trail").append(arc);
            steps[index].push(arc);
            item.addEventListener("pointerenter", () => arc.classList.add("lit"));
            item.addEventListener("pointerleave", () => arc.classList.remove("lit"));
        }
        return item;
    });
    const more = journey.transmissions - journey.hops.length;
    map.classList.add("travelled");
    focusOn(journey.routers, [journey.hops[0]?.from, journey.last]);
    byId("chooser").hidden = true;
    return [
        html("h3", {}, `Stream ${journey.stream}: ${journey.ending}`),
        html("p", {}, `Packet ${journey.seq} from ${journey.originator} to ${journey.destination}`),
        html("p", {}, html("code", {}, `dff.stream == ${journey.stream}`)),
        html("p", { class: "faint" }, "Blue goes on, violet goes back, dashed failed."),
        stepper(steps),
        html("ol", {}, ...items),
        more > 0 ? `and ${more} more` : "",
    ];
}

// A router

function showRouter(id) {
    const lines = all("#lines path").filter((line) => line.dataset.ends.split(" ").includes(`${id}`));
    lines.forEach((line) => line.classList.add("near"));
    focusOn([id, ...lines.flatMap((line) => line.dataset.ends.split(" ").map(Number))], [id]);
    const cells = byId(`row-${id}`).cells;
    const figures = all("#census th").slice(1).flatMap((heading, index) =>
        [html("dt", {}, heading.textContent), html("dd", {}, cells[index + 1].textContent)]);
    const findings = all(`details[data-router="${id}"]`).map((group) => html("p", {},
        group.querySelector(".badge").cloneNode(true), " ",
        group.querySelector(".rule").textContent, group.firstChild.lastChild.textContent));
    const links = lines.reverse().flatMap((line) => line.textContent.split("\n"));
    byId("search").value = routers.get(id).name;
    return [
        html("h3", {}, `Router ${routers.get(id).name}`), html("dl", {}, ...figures), ...findings,
        html("details", {}, html("summary", {}, `One-way links: ${links.length}`),
            ...links.map((text) => html("div", {}, text))),
    ];
}

// The lists

function listJourneys() {
    const tones = { violation: "bad", suspect: "caution" };
    for (const journey of journeys.values()) {
        const events = Object.entries(journey.events).filter(([, count]) => count > 0).flatMap(
            ([name, count]) => [", ",
                html("span", { class: tones[name] ?? "" }, `${count} ${name}${count > 1 ? "s" : ""}`)]);
        journey.item = html("a", { href: `#journey-${journey.stream}` },
            html("b", {}, `${journey.stream}`), ` ${journey.originator} → ${journey.destination} `,
            html("div", {}, journey.ending, ...events));
        journey.words = [journey.item.textContent, `${journey.originator}:${journey.seq}`,
            ...journey.routers.map((id) => routers.get(id).name)].join(" ").toLowerCase();
        byId("journeys").append(journey.item);
    }
    for (const finding of all("li[data-stream]")) {
        if (journeys.has(Number(finding.dataset.stream))) {
            finding.append(html("a", { href: `#journey-${finding.dataset.stream}` }, "journey"));
        }
    }
}

// A number alone is a stream.
function searchJourneys() {
    const terms = byId("search").value.toLowerCase().split(" ").filter(Boolean);
    for (const journey of journeys.values()) {
        journey.item.hidden = !terms.every((term) =>
            /^\d+$/.test(term) ? journey.stream === Number(term) : journey.words.includes(term));
    }
}

byId("search").addEventListener("input", searchJourneys);
byId("find").addEventListener("input", (event) => {
    for (const row of all("#census tbody tr")) {
        row.hidden = !row.cells[0].textContent.includes(event.target.value.trim().toLowerCase());
    }
});
all("#census th").forEach((heading, column) => heading.addEventListener("click", () => {
    const key = (row) => column ? -row.cells[column].textContent : row.id.slice("row-".length);
    byId("census").tBodies[0].append(...all("#census tbody tr").sort((a, b) => key(a) - key(b)));
}));

// The address's fragment says what is shown, so that it can be linked to and Back works.
function showFragment() {
    const [, kind, number] = /^#(journey|router)-(\d+)$/.exec(location.hash) ?? [];
    const id = Number(number);
    all(".near", map).forEach((element) => element.classList.remove("near", "named"));
    map.classList.remove("focused", "travelled");
    byId("trail").replaceChildren();
    byId("detail").replaceChildren();
    byId("chooser").hidden = false;
    if (kind === "journey" ? journeys.has(id) : routers.has(id)) {
        byId("detail").append(html("a", { href: "#overview" }, "← The whole network"),
            ...(kind === "journey" ? showJourney(journeys.get(id)) : showRouter(id)));
        map.closest(".explorer").scrollIntoView({ block: "nearest" });
    } else {
        byId("search").value = "";
        setView(view.x, view.y, 1);
    }
    searchJourneys();
}

document.body.classList.add("live");
listJourneys();
showFragment();
window.addEventListener("hashchange", showFragment);
