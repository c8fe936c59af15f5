"""The command `tasks`. It finds the kernel's data by the debug information, and runs no guest code.

It only gathers the facts. `eos` puts them into words, as the kernel's reports do.
"""

from __future__ import annotations

import json
import os
import subprocess
from collections.abc import Iterator

import gdb

THREAD_TAG = 0x5E05_8001


def static(name: str) -> gdb.Value:
    symbol = gdb.lookup_static_symbol(name) or gdb.lookup_global_symbol(name)
    if symbol is None:
        raise gdb.GdbError(f"The program has no debug information for {name}.")
    return symbol.value()


def optional(value: gdb.Value) -> gdb.Value | None:
    """What lies inside cells, options and newtypes. An empty option gives None."""
    while value.type.code == gdb.TYPE_CODE_STRUCT:
        fields = value.type.fields()
        if str(value.type.name).startswith("core::option::Option<"):
            variant = next(field for field in fields if not field.artificial)
            return optional(value[variant]["__0"]) if variant.name == "Some" else None
        if len(fields) != 1:
            break
        value = value[fields[0]]
    return value


def plain(value: gdb.Value) -> gdb.Value:
    """The same, where the kernel never leaves an option empty."""
    contents = optional(value)
    if contents is None:
        raise gdb.GdbError("A task's control block is damaged.")
    return contents


def case(value: gdb.Value) -> str:
    """The name of the case of an enum that holds no data."""
    return str(plain(value)).rpartition("::")[2]


def follow(first: gdb.Value, *link: str) -> Iterator[gdb.Value]:
    """The members of a list. A ring leads back to its start, or if damaged to another member."""
    member, seen = optional(first), set()
    while member is not None and int(member) not in seen:
        seen.add(int(member))
        yield member
        for field in link:
            member = member[field]
        member = optional(member)


def wait_of(task: gdb.Value) -> dict[str, object]:
    wait = task["wait"]
    words, timer = plain(wait["reason"])["words"], wait["timer"]
    return {
        "object": int(plain(wait["object"])["pointer"]),
        "reason": words["data_ptr"].string(length=int(words["length"])),
        "since": int(plain(wait["since"])),
        "deadline": None if optional(timer["slot"]) is None else int(plain(timer["deadline"])),
    }


def number_of(task: gdb.Value) -> int | None:
    """A thread's number, which follows its task and a tag like those of `core/src/base/tag.rs`."""
    try:
        thread = task.cast(gdb.lookup_type("eos_system::thread::Thread").pointer())
        tag = thread["tag"]
        is_thread = int(plain(tag)) == (int(tag.address) + THREAD_TAG) % 2**32
        return int(thread["number"]) if is_thread else None
    except gdb.error:
        return None


def facts_of(task: gdb.Value) -> dict[str, object]:
    state = case(task["state"])
    return {
        "block": int(task),
        "number": number_of(task),
        "entry": int(plain(task["context"]["stack"])["label"]["entry"]),
        "priority": int(plain(task["priority"])),
        "own_priority": int(plain(task["own_priority"])),
        "holds": [int(lock) for lock in follow(task["held"], "next_held")],
        "is_suspended": state == "Suspended",
        "is_current": int(plain(static("eos_hal::backend::context::CURRENT"))) == int(task),
        "wait": wait_of(task) if state == "Waiting" else None,
    }


class Tasks(gdb.Command):
    """List the program's tasks, and what each waits for."""

    def __init__(self) -> None:
        super().__init__("tasks", gdb.COMMAND_STATUS, gdb.COMPLETE_NONE)

    def invoke(self, argument: str, from_tty: bool) -> None:
        if not gdb.selected_inferior().threads():
            raise gdb.GdbError("The program has ended.")
        tick = int(plain(static("eos_core::scheduling::timer::SYSTEM_TIMER")["tick"]))
        all_tasks = follow(static("eos_core::scheduling::task::ALL_TASKS"), "all_tasks", "next")
        try:
            facts = {"tick": tick, "tasks": [facts_of(task) for task in all_tasks]}
        except gdb.MemoryError as error:
            raise gdb.GdbError(f"A task's control block is damaged: {error}")
        command = [os.environ["EOS_PROGRAM"], "tasks", str(gdb.objfiles()[0].filename)]
        print(subprocess.check_output(command, input=json.dumps(facts).encode()).decode(), end="")


Tasks()
