//! Booting without the runner, as on a real PC.

use std::fs;
use std::io::Write;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::time::Duration;

use eos_tests::{Output, run, run_while};

use crate::examples::check_demo;
use crate::machine::{LIMIT, built, qemu};
use crate::scratch::{Scratch, make};

/// Boots the machine, and stops it once its serial port has said `last`.
fn boot_until(mut qemu: Command, last: &str) -> Output {
    let go_on = |_, output: &[u8]| !String::from_utf8_lossy(output).contains(last);
    let output = run_while(qemu.args(["-serial", "stdio"]), LIMIT, go_on);
    output.prints(&[last]);
    output
}

#[test]
fn the_demo_runs_on_other_machines() {
    let scratch = built("demo_c", "");
    for machine in ["-cpu 486", "-machine q35", "-m 4", "-bios qboot.rom"] {
        let qemu = qemu(&scratch, &format!("-kernel eos.elf -append ticks=40 {machine}"));
        check_demo(&boot_until(qemu, "eos: stopped").stdout.replace("\r\n", "\n"), "demo_c.c");
    }
}

#[test]
fn a_grub_image_boots_as_a_cd_and_as_a_disk_with_no_tick_limit() {
    let scratch = Scratch::new();
    run(&mut make(&["iso", &format!("OUT={}/eos.iso", scratch.path().display())])).succeeds();
    for drive in
        ["-cdrom eos.iso", "-drive file=eos.iso,format=raw", "-cdrom eos.iso -cpu 486 -m 4"]
    {
        let output =
            boot_until(qemu(&scratch, drive), "-- tick 60 --").stdout.replace("\r\n", "\n");
        check_demo(output.split("-- tick 42 --").next().unwrap(), "demo.rs");
    }
}

#[test]
fn under_uefi_an_image_has_its_memory_and_says_where_the_output_is() {
    let scratch = Scratch::new();
    // The firmware keeps some memory at 8 MiB, and more near the end.
    let source = r#"#include <core/eos.h>
        #include <stdlib.h>
        eos_tcb_t task; char stack[8192];
        void take(void *arg) {
            eos_sleep(2);
            printf("200 MiB: %d\n", malloc(200 << 20) != NULL);
            *(volatile char *)0x880000 = 1;
        }
        void eos_user_main() { eos_create_task(&task, stack, sizeof stack, take, 0, 1); }"#;
    scratch.write("work.c", source);
    run(scratch.eos().args(["iso", "work.c"])).succeeds();
    let mut qemu = Command::new("qemu-system-x86_64");
    let flags = "-display none -nic none -no-reboot -m 256 -bios /usr/share/ovmf/OVMF.fd";
    qemu.args(flags.split(' ')).args(["-cdrom", "eos.iso"]).current_dir(scratch.path());
    // This firmware copies what GRUB puts on the screen to the serial port.
    let output = boot_until(qemu, "during tick");
    output.prints(&["output is on COM1", "200 MiB: 1", "page fault"]).never_prints("video mode");
}

#[test]
fn an_image_that_only_one_firmware_could_boot_is_refused() {
    let scratch = Scratch::new();
    let bios_only = r#"exec grub-mkrescue --directory=/usr/lib/grub/i386-pc "$@""#;
    let mkrescue = scratch.script("mkrescue", bios_only);
    run(scratch.eos().arg("iso").env("GRUB_MKRESCUE", mkrescue)).refuses("grub-efi-amd64-bin");
    assert_eq!(scratch.names(), ["mkrescue"]);
}

#[test]
fn a_pc_with_no_timer_says_so() {
    let output = run(Scratch::new().eos().args(["run", "--qemu-args=-machine q35,pit=off"]));
    output.exits_with(1).prints(&["eos: error: this PC's 8254 timer does not run"]);
}

#[test]
fn a_pc_with_no_keyboard_controller_reboots() {
    let source = "#include <core/eos.h>\nvoid eos_user_main() { printf(\"up\\n\"); eos_reboot(); }";
    let scratch = built("work.c", source);
    let flags = "-kernel eos.elf -machine q35,i8042=off -action reboot=reset";
    boot_until(qemu(&scratch, flags), "up\r\nup\r\n");
}

#[test]
fn the_kernels_path_may_have_spaces() {
    let scratch = built("demo_c", "");
    scratch.write("my work/new kernel", fs::read(scratch.path().join("eos.elf")).unwrap());
    let mut qemu = qemu(&scratch, "-append ticks=3 -kernel");
    qemu.arg("my work/new kernel");
    boot_until(qemu, "after tick 3");
}

#[test]
fn with_no_serial_port_the_output_is_on_the_screen() {
    let scratch = built("demo_c", "");
    let flags =
        "-kernel eos.elf -append ticks=40 -serial none -monitor unix:monitor,server=on,wait=off";
    let (mut monitor, mut screen) = (None, String::new());
    run_while(&mut qemu(&scratch, flags), LIMIT, |_, _| {
        match &mut monitor {
            None => monitor = UnixStream::connect(scratch.path().join("monitor")).ok(),
            Some(monitor) => {
                let cells = fs::read(scratch.path().join("screen")).unwrap_or_default();
                screen = cells.iter().step_by(2).map(|&byte| char::from(byte)).collect();
                // Each command is echoed, and QEMU stalls if nobody reads that.
                monitor.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
                writeln!(monitor, "pmemsave 0xb8000 8000 screen").unwrap();
                _ = std::io::copy(monitor, &mut std::io::sink());
            }
        }
        !screen.contains("eos: stopped")
    });
    assert!(screen.contains("received message: xy") && screen.contains("eos: stopped"), "{screen}");
}

#[test]
fn a_malformed_option_is_refused_by_name() {
    let scratch = built("demo_c", "");
    let qemu = qemu(&scratch, "-kernel eos.elf -append hz=fast");
    boot_until(qemu, "boot option `hz=fast`: hz must be a number from 1 to 10000");
}

#[test]
fn a_report_makes_sense_with_addresses() {
    let source = "#include <core/eos.h>
        eos_tcb_t task; eos_semaphore_t never; char stack[4096];
        void wait(void *arg) { eos_acquire_semaphore(&never, 0); }
        void eos_user_main() {
            eos_init_semaphore(&never, 0, FIFO);
            eos_create_task(&task, stack, sizeof stack, wait, 0, 1);
        }";
    let scratch = built("work.c", source);
    let output = boot_until(qemu(&scratch, "-kernel eos.elf"), "since tick 0");
    output.prints(&["eos: error: deadlock", "0x001", "waits for", "0x001"]);
    assert!(output.bytes.is_ascii(), "{output}");
}

#[test]
fn every_segment_lies_at_or_above_1_mib() {
    for program in ["demo", "demo_c"] {
        let scratch = Scratch::new();
        let file = scratch.path().join("eos.elf");
        run(eos_tests::eos().args(["build", program, "--out"]).arg(&file)).succeeds();
        let table = run(Command::new("readelf").arg("-lW").arg(file)).stdout;
        let loads = table.lines().filter(|line| line.trim().starts_with("LOAD"));
        let address =
            |line: &str| u32::from_str_radix(&line.split_whitespace().nth(3).unwrap()[2..], 16);
        assert_eq!(loads.map(|line| address(line).unwrap()).min(), Some(1 << 20), "{table}");
    }
}
