//! `tools/setup`, with a stand-in for apt.

use std::fs;
use std::process::Command;

use eos_tests::{Output, run, top};

use crate::scratch::{Scratch, shell};

/// On its machine, QEMU conflicts with an installed package, and GDB does not.
const APT: &str = r#"echo "$*" >>"$HOME/calls"
case $* in
--simulate*qemu*) echo "Remv qemu-utils [10]"; echo "Inst qemu-system-x86 (7)" ;;
--simulate*) echo "Inst gdb (13)" ;;
download*) echo chatter; cp "$HOME/qemu.deb" . ;;
install*) echo chatter; [ -z "${BROKEN:-}" ] && cp "$HOME/program" "$HOME/bin/gdb" ;;
esac"#;

const MACHINE: &str = r#"mkdir -p bin tools target/toolchain deb/DEBIAN deb/usr/bin
cp "$0/tools/setup" tools
for tool in awk cat chmod cp cut dirname dpkg-deb echo env gcc id ld.lld ln mkdir mv rm tar tr xargs; do
    ln -s "$(which $tool)" bin
done
for tool in cargo rustc; do
    printf '#!/bin/sh\nexec "%s" "$@"\n' "$(which $tool)" >target/toolchain/$tool
done
chmod +x target/toolchain/* && mv apt-get sudo bin && cp program deb/usr/bin/qemu-system-i386
printf 'Package: qemu\nVersion: 7\nArchitecture: all\n' >deb/DEBIAN/control
dpkg-deb --build deb qemu.deb"#;

fn set_up(is_broken: bool) -> (Scratch, Output) {
    let machine = Scratch::new();
    machine.script("apt-get", APT);
    machine.script("sudo", r#"exec "$@""#);
    machine.script("program", r#"echo "started with $*""#);
    run(shell(machine.path(), MACHINE).arg(top())).succeeds();
    let mut setup = Command::new(machine.path().join("tools/setup"));
    setup.args(["run", "debug"]).env("PATH", machine.path().join("bin"));
    setup.env("HOME", machine.path()).env("BROKEN", if is_broken { "1" } else { "" });
    let output = run(setup.env_remove("QEMU"));
    (machine, output)
}

#[test]
fn what_conflicts_is_unpacked_and_nothing_is_removed() {
    let (machine, output) = set_up(false);
    assert!(!output.succeeds().stderr.contains("chatter"), "{output}");
    let calls = fs::read_to_string(machine.path().join("calls")).unwrap();
    let installs = Vec::from_iter(calls.lines().filter(|call| call.starts_with("install")));
    assert_eq!(installs, ["install --yes --no-remove --no-upgrade --no-install-recommends gdb"]);
    let mut qemu = Command::new(machine.path().join("target/toolchain/qemu-system-i386"));
    run(qemu.arg("a b")).prints(&["started with a b\n"]);
}

#[test]
fn apts_output_is_shown_when_it_fails() {
    let (_machine, output) = set_up(true);
    let says = |text| output.exits_with(1).stderr.contains(text);
    assert!(says("chatter") && says("(their names on Debian 12): gdb\n"), "{output}");
}
