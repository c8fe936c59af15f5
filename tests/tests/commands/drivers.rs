//! The example drivers, each with real input to its device.

use std::fs;
use std::process::Stdio;

use eos_tests::{STRICT, eos, run, run_on};

use crate::machine::{Monitor, converse};
use crate::scratch::Scratch;

#[test]
fn the_keyboards_driver_sees_keys_go_down_and_up() {
    let scratch = Scratch::new();
    let (mut eos, mut monitor) = (scratch.eos(), Monitor::new(&scratch));
    eos.args(["run", "keyboard", "--live", "--ticks=0", "--cflags", STRICT]);
    eos.args(["--qemu-args", &Monitor::FLAGS.join(" ")]);
    let steps = [("press some keys", "shift-a esc")];
    let output = converse(&mut eos, Stdio::null(), &steps, |keys| monitor.press(keys));
    let told = "press some keys\nkey 42 is down\nkey 30 is down\nkey 30 is up\nkey 42 is up\n";
    assert_eq!(output.succeeds().stdout, told);
}

#[test]
fn the_pci_device_works_out_factorials() {
    let scratch = Scratch::new();
    let arguments = ["run", "factorial", "--ticks=0", "--cflags", STRICT];
    let output = run_on(scratch.eos().args(arguments).arg("--qemu-args=-device edu"), "5 13\n12 0");
    let answers = "5! = 120\n13! does not fit in 32 bits\n12! = 479001600\n0! = 1\n";
    assert_eq!(output.succeeds().stdout, answers);
    run(scratch.eos().args(arguments)).exits_with(1).prints(&["there is no such device"]);
}

#[test]
fn the_second_serial_port_answers_every_byte() {
    let (scratch, text) = (Scratch::new(), "many more bytes than the device holds\n".repeat(20));
    // QEMU's pipe is any two files.
    scratch.write("line.in", format!("{text}."));
    let answers = scratch.write("line.out", "");
    let serial = format!("--qemu-args=-serial 'pipe:{}/line'", scratch.path().display());
    let output = run(eos().args(["run", "com2", "--ticks=0", &serial]));
    output.succeeds().prints(&[&format!("answered {} bytes\n", text.len())]);
    assert_eq!(fs::read_to_string(answers).unwrap(), text.to_uppercase());
}
