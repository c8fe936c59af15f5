"use strict";
// Steps through the stories of `explore`. What comes from the program is only ever set as text.

/**
 * @typedef {{path: string, line: number}} Place
 * @typedef {{who: string, deed: string, object: string, value: ?number, printed: number, place: ?Place}} Step
 * @typedef {{steps: Step[], sources: Object<string, string[]>, output: number[]}} Picture
 * @typedef {{kind: string, level: string, message: string, report: string, replay: ?string}} Finding
 * @typedef {{place: ?Place, holds: string[], awaits: string, deed: string}} Thread
 */

/** Told apart with any kind of colour vision. */
const COLOURS = ["#0072b2", "#b45309", "#00795c", "#a23f80", "#5b4bb7", "#57606a"];
/** How many of a long run's last steps can be stepped through. */
const MOST_STEPS = 300;

/** @param {string} id */
function byId(id) {
    return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @param {HTMLElement} parent
 * @param {string} tag
 * @param {string} className
 * @param {string} text
 */
function add(parent, tag, className = "", text = "") {
    return parent.appendChild(Object.assign(document.createElement(tag), {className, textContent: text}));
}

/** @type {{title: string, summary: string, findings: {finding: Finding, picture: ?Picture}[]}} */
const data = JSON.parse(byId("data").textContent || "");
/** @type {Picture} */
let picture = {steps: [], sources: {}, output: []};
/** The step that is shown, and the first that can be. */
let shown = 0, first = 0;

/** @param {Step} step */
function sentence({who, deed, object, value}) {
    if (deed === "signals") {
        return `${who} signals ${object}, ${value ? `which wakes ${value === 1 ? "one waiter" : `${value} waiters`}` : "but nobody is waiting"}`;
    }
    if (deed === "writes" && value !== null) return `${who} sets ${object} to ${value}`;
    if (deed === "reads" && value !== null) return `${who} reads ${object}, which is ${value}`;
    if (deed === "races") return `${who} uses ${object}, and nothing orders that with the other marked access`;
    return `${who} ${deed} ${object}`.trim();
}

/**
 * How things stand after these steps.
 * @param {Step[]} steps
 */
function replay(steps) {
    /** @type {Map<string, Thread>} */
    const threads = new Map();
    /** @type {Map<string, ?number>} */
    const values = new Map();
    for (const {who, deed, object, value, place} of steps) {
        const thread = threads.get(who) || {place, holds: [], awaits: "", deed};
        threads.set(who, thread);
        if (deed === "reads" || deed === "writes") values.set(object, value);
        if (["locks", "read-locks"].includes(deed)) thread.holds.push(object);
        if (deed === "unlocks" || deed === "gives") {
            for (const holder of deed === "gives" ? [...threads.values()] : [thread]) {
                const index = holder.holds.indexOf(object);
                if (index >= 0) holder.holds.splice(index, 1);
            }
        }
        // The unlock for a wait comes once the thread is in the queue.
        if (deed === "unlocks" && thread.awaits) continue;
        Object.assign(thread, {place: place || thread.place, awaits: deed === "waits for" ? object : "", deed});
    }
    const last = steps[steps.length - 1];
    if (last.deed === "races") {
        const accesses = steps.filter(it => it.who !== last.who && it.object === last.object).reverse();
        const rival = accesses.find(it => it.deed === "writes") || accesses[0];
        if (rival) Object.assign(threads.get(rival.who) || {}, {place: rival.place, awaits: "", deed: "races"});
    }
    return {threads, values};
}

/**
 * @param {HTMLElement} column
 * @param {Thread | undefined} thread
 * @param {?Place} place
 */
function drawThread(column, thread, place) {
    const status = add(column, "div", "status");
    const states = new Map([["ends", "has ended"], ["sleeps", "sleeps"], ["is preempted", "preempted"]]);
    const state = thread ? states.get(thread.deed) : "has not run yet";
    if (state) add(status, "span", "badge", state);
    for (const lock of thread ? thread.holds : []) add(status, "span", "badge holds", `holds ${lock}`);
    if (thread && thread.awaits) add(status, "span", "badge awaits", `waits for ${thread.awaits}`);

    const source = add(column, "div", "source");
    if (!place) return;
    (picture.sources[place.path] || []).forEach((text, index) => {
        const line = add(source, "div", "line");
        line.dataset.number = String(index + 1);
        add(line, "span", "", text);
        if (index + 1 !== place.line) return;
        line.dataset.centre = "true";
        if (thread && thread.deed !== "ends") line.classList.add("here");
        if (thread && ["fails", "races"].includes(thread.deed)) line.classList.add("failing");
    });
}

/** @param {number} index */
function show(index) {
    const {steps} = picture;
    if (!steps.length) return;
    shown = Math.max(first, Math.min(index, steps.length - 1));
    const step = steps[shown], {threads, values} = replay(steps.slice(0, shown + 1));
    Object.assign(byId("slider"), {max: steps.length - 1 - first, value: shown - first});
    byId("count").textContent = `step ${shown - first + 1} of ${steps.length - first}`;
    byId("back").disabled = shown === first;
    byId("next").disabled = shown === steps.length - 1;
    byId("sentence").textContent = sentence(step);

    // Of a crowd, those that have acted last.
    const everyone = [...new Set(steps.slice(first).map(it => it.who))];
    const latest = [...new Set([step, ...steps.slice(first).reverse()].map(it => it.who))].slice(0, COLOURS.length);
    byId("threads").textContent = "";
    everyone.filter(who => latest.includes(who)).forEach((who, number) => {
        const column = add(byId("threads"), "section", who === step.who ? "thread running" : "thread");
        column.style.setProperty("--colour", COLOURS[number]);
        if (who === step.who) byId("sentence").style.setProperty("--colour", COLOURS[number]);
        add(column, "h2", "", who);
        const thread = threads.get(who), start = steps.find(it => it.who === who && it.place);
        drawThread(column, thread, (thread && thread.place) || (start ? start.place : null));
    });
    document.querySelectorAll("[data-centre]").forEach(element => {
        const line = /** @type {HTMLElement} */ (element), source = /** @type {HTMLElement} */ (line.parentElement);
        source.scrollTop = line.offsetTop - (source.clientHeight - line.clientHeight) / 2;
    });

    byId("values").textContent = "";
    for (const [name, value] of [...values].slice(-12)) {
        add(byId("values"), "span", name === step.object ? "value touched" : "value", `${name} = ${value === null ? "?" : value}`);
    }
    byId("output").textContent = new TextDecoder().decode(new Uint8Array(picture.output.slice(0, step.printed)));
    byId("output").scrollTop = byId("output").scrollHeight;
}

/** @param {number} index */
function choose(index) {
    const {finding, picture: chosen} = data.findings[index];
    [...byId("findings").children].forEach((tab, at) => tab.setAttribute("aria-current", String(at === index)));
    picture = chosen || {steps: [], sources: {}, output: []};
    first = Math.max(0, picture.steps.length - MOST_STEPS);
    byId("message").textContent = `${data.title}: ${finding.message}`;
    byId("report").textContent = finding.report + (finding.replay ? `replay it with: ${finding.replay}` : "");
    byId("help").textContent = (finding.report.match(/^eos: +(help: .*)/m) || ["", ""])[1];
    byId("values-part").hidden = !picture.steps.some(it => it.deed === "reads" || it.deed === "writes");
    byId("output-part").hidden = !picture.output.length;
    byId("story").hidden = !picture.steps.length;
    byId("details").toggleAttribute("open", !picture.steps.length);
    show(first);
}

document.title = `${data.title} - eOS`;
byId("summary").textContent = data.summary;
if (data.findings.length > 1) {
    data.findings.forEach(({finding}, index) => {
        add(byId("findings"), "button", "", `${index + 1}. ${finding.kind}`).onclick = () => choose(index);
    });
}
if (data.findings.length) {
    choose(0);
} else {
    byId("message").textContent = `${data.title}: nothing was found`;
    byId("story").hidden = byId("details").hidden = true;
}
byId("back").onclick = () => show(shown - 1);
byId("next").onclick = () => show(shown + 1);
byId("slider").oninput = () => show(first + Number(byId("slider").value));
document.addEventListener("keydown", event => {
    const targets = new Map([
        ["ArrowLeft", shown - 1], ["PageUp", shown - 1], ["ArrowRight", shown + 1], ["PageDown", shown + 1],
        ["Home", 0], ["End", Infinity],
    ]);
    const target = targets.get(event.key);
    if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(target);
});
