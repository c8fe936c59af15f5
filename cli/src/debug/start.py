"""Connects GDB to QEMU, and runs the program as far as its main."""

import itertools
import os
import time
from collections.abc import Iterator

import gdb
from gdb.FrameDecorator import FrameDecorator  # type: ignore[import]

# How many stops at breakpoints it takes to use up a tick. More would slow the run down.
STOPS_PER_TICK = 1000
# Ticks a second, or 0 if the run follows the wall clock.
VIRTUAL_HZ = int(os.environ["EOS_VIRTUAL_HZ"])
# The runner passes the guest's output on. These seconds let it come before what GDB prints.
OUTPUT_DELAY = 0.02


def connect() -> None:
    # From inside its folder: a socket's path must be short, and GDB takes one with a colon for TCP.
    folder, socket = os.path.split(os.environ["EOS_SOCKET"])
    back = os.open(".", os.O_RDONLY)
    os.chdir(folder)
    try:
        gdb.execute("target remote " + socket, to_string=True)
    finally:
        os.fchdir(back)
        os.close(back)


def function_name() -> str:
    """The function that the CPU is in, whatever has been inlined into it."""
    frame = gdb.newest_frame()
    while frame.type() == gdb.INLINE_FRAME and (caller := frame.older()):
        frame = caller
    return frame.name() or ""


def run_to(place: str, command: str) -> None:
    gdb.Breakpoint(place, internal=True, temporary=True).silent = True
    gdb.execute(command, to_string=True)


def run_to_main() -> None:
    run_to("*eos_user_main", "continue")
    # In Rust that is only a wrapper, which `eos::main!` has made.
    while function_name().endswith("::__eos_user_main"):
        gdb.execute("stepi", to_string=True)
    # Only at a breakpoint does GDB show main itself, and not a call inlined at its very start.
    run_to("*$pc", "jump *$pc")
    # A closure has one more wrapper.
    if (gdb.newest_frame().name() or "").startswith("core::ops::function::FnOnce::call_once"):
        gdb.execute("step", to_string=True)


def keep_stops_short() -> None:
    """QEMU takes a CPU at a breakpoint for idle, and moves virtual time on to the next timer. Each
    `next` over a call could cost a tick. So the HPET, which the kernel does not use, gets a timer
    that is always due soon, and raises no interrupt."""
    hpet, configuration, timer, comparator = 0xFED00000, 0x10, 0x140, 0x148
    periodic_32_bits, enable, counts_per_second = 0x148, 1, 100_000_000
    period = counts_per_second // VIRTUAL_HZ // STOPS_PER_TICK
    gdb.execute("maintenance packet Qqemu.PhyMemMode:1", to_string=True)
    for register, value in (timer, periodic_32_bits), (comparator, period), (configuration, enable):
        gdb.selected_inferior().write_memory(hpet + register, value.to_bytes(4, "little"))
    gdb.execute("maintenance packet Qqemu.PhyMemMode:0", to_string=True)


def stop_after_reports() -> None:
    """Otherwise QEMU would end, and GDB would go on to show each variable's initial value."""
    reported = gdb.Breakpoint("_eos_reported", internal=True)
    reported.silent = True
    language = str(gdb.execute("show language", to_string=True)).split()[-1].strip('".')

    def on_stop(event: object) -> None:
        if reported in getattr(event, "breakpoints", []):
            time.sleep(OUTPUT_DELAY)
            # The program's language, and not that of the kernel, in which it has stopped.
            gdb.execute("set language " + language, to_string=True)
            print("eos: stopped after the report; `tasks` and `print` show what the failure left")

    gdb.events.stop.connect(on_stop)


class ThreadFrames:
    """Ends a backtrace at the thread's own function."""

    name, priority, enabled = "eos-threads", 100, True

    def filter(self, frames: Iterator[FrameDecorator]) -> Iterator[FrameDecorator]:
        caller = "eos_capi::posix::thread::start::run"
        return itertools.takewhile(lambda it: it.inferior_frame().name() != caller, frames)


class Run(gdb.Command):
    """Not available, since it would start the kernel as a process of the host."""

    def __init__(self) -> None:
        super().__init__("run", gdb.COMMAND_RUNNING)

    def invoke(self, argument: str, from_tty: bool) -> None:
        raise gdb.GdbError("eos: use `continue`; to start afresh, quit and debug again")


gdb.events.before_prompt.connect(lambda: time.sleep(OUTPUT_DELAY))
gdb.execute("set confirm off")
# GDB would otherwise detach as it ends, and let the guest run on.
gdb.execute("set remote query-attached-packet off")
# The runner ends QEMU. If GDB did, it might complain of the broken connection.
gdb.execute(
    """define hook-quit
python if gdb.selected_inferior().threads(): gdb.execute("disconnect", to_string=True)
end"""
)
Run()
gdb.execute("set suppress-cli-notifications on")
try:
    connect()
    run_to_main()
    stop_after_reports()
    if VIRTUAL_HZ:
        keep_stops_short()
    # Last, since C's `main` is a thread, and a stop there could otherwise cost a tick.
    if os.environ["EOS_HAS_MAIN"] == "true":
        run_to("main", "continue")
        gdb.frame_filters[ThreadFrames.name] = ThreadFrames()  # type: ignore[attr-defined]
finally:
    gdb.execute("set suppress-cli-notifications off")
print("eos: stopped at the program's main; `continue` runs it, and `tasks` lists its tasks")
gdb.execute("frame")
