"""The command `tasks`. It finds the kernel's data by the debug information, and runs no guest code."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterator

import gdb

# By the kernel's names for what a semaphore counts, and for what else a task may wait for.
EXPLANATIONS = {
    "Units": "a semaphore",
    "FreeSlots": "room in a full queue",
    "Messages": "a message",
    "Blocks": "a free block",
    "Mutex": "a mutex",
    "Condition": "a condition",
    "Event": "event flags",
}


def static(name: str) -> gdb.Value:
    return (gdb.lookup_static_symbol(name) or gdb.lookup_global_symbol(name)).value()


def variant(value: gdb.Value) -> tuple[str, gdb.Value]:
    """The name and the contents of a Rust enum's variant."""
    field = next(field for field in value.type.fields() if not field.artificial)
    return field.name, value[field]


def plain(value: gdb.Value) -> gdb.Value | None:
    """What lies inside cells, options and newtypes. An empty option gives None."""
    while value.type.code == gdb.TYPE_CODE_STRUCT:
        fields = value.type.fields()
        if value.type.name.startswith("core::option::Option<"):
            name, contents = variant(value)
            return plain(contents["__0"]) if name == "Some" else None
        if len(fields) != 1:
            break
        value = value[fields[0]]
    return value


def case(value: gdb.Value) -> str:
    """The name of the case of an enum that holds no data."""
    return str(plain(value)).rpartition("::")[2]


def live_tasks() -> Iterator[gdb.Value]:
    entry, seen = plain(static("eos_core::task::ROSTER")), set()
    # The ring leads back to its start, or in a damaged program to some other member.
    while entry is not None and int(entry) not in seen:
        seen.add(int(entry))
        yield plain(entry["task"])
        entry = plain(entry["link"]["next"])


class Report:
    """Lines of text in which addresses become the program's names."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.addresses: list[str] = []

    def name(self, address: gdb.Value) -> str:
        self.addresses.append(str(int(address)))
        return "{%d}" % (len(self.addresses) - 1)

    def task_name(self, task: gdb.Value) -> str:
        entry = plain(task["context"]["stack"])["label"]["entry"]
        return f"{self.name(entry)} ({self.name(task)})"

    def show(self) -> None:
        command = [os.environ["EOS_PROGRAM"], "name", gdb.current_progspace().filename]
        names = subprocess.check_output(command + self.addresses, stdin=subprocess.DEVNULL)
        print("\n".join(self.lines).format(*names.decode().splitlines()))


def waiting(report: Report, task: gdb.Value) -> str:
    timer = task["timer"]
    deadline = None if plain(timer["slot"]) is None else int(plain(timer["deadline"]))
    kind, contents = variant(plain(task["awaited"]))
    if not contents.type.fields():
        return "is asleep for ever" if deadline is None else f"is asleep until tick {deadline}"

    awaited = contents["__0"]
    what = EXPLANATIONS.get(case(awaited["counts"]) if kind == "Semaphore" else kind, kind)
    if kind == "Mutex" and plain(awaited["owner"]) is not None:
        what += " held by " + report.task_name(plain(awaited["owner"]))
    text = f"waits for {report.name(awaited)} ({what}) since tick {int(plain(task['waiting_since']))}"
    return text if deadline is None else f"{text}, until tick {deadline} at most"


def activity(report: Report, task: gdb.Value) -> str:
    state = case(task["state"])
    if state == "Waiting":
        return waiting(report, task)
    if state == "Suspended":
        return "is suspended"
    current = plain(static("eos_hal::backend::context::CURRENT"))
    return "is running" if int(current) == int(task["context"].address) else "is ready"


def describe(report: Report, task: gdb.Value) -> str:
    priority, own = (int(plain(task[field])) for field in ("priority", "own_priority"))
    loan = "" if priority == own else f" (its own is {own})"
    return f"  {report.task_name(task)}, priority {priority}{loan}, {activity(report, task)}"


class Tasks(gdb.Command):
    """List the program's tasks, and what each waits for."""

    def __init__(self) -> None:
        super().__init__("tasks", gdb.COMMAND_STATUS, gdb.COMPLETE_NONE)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not gdb.selected_inferior().threads():
            raise gdb.GdbError("The program has ended.")
        report = Report()
        tick = int(plain(static("eos_core::timer::SYSTEM_TIMER")["tick"]))
        try:
            lines = [describe(report, task) for task in live_tasks()]
        except gdb.MemoryError as error:
            raise gdb.GdbError(f"A task's control block is damaged: {error}")
        report.lines = [f"Tasks during tick {tick}:"] + (lines or ["  none"])
        report.show()


Tasks()
