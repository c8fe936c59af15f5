//! GRUB images, for real PCs.

use std::fs;
use std::mem::offset_of;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use object::LittleEndian;
use object::elf::FileHeader32;

use crate::build::Image;
use crate::machine::Clock;
use crate::output::Output;
use crate::temporary::Folder;
use crate::tool::{self, Tool};

const MKRESCUE: Tool = Tool {
    variable: "GRUB_MKRESCUE",
    names: &["grub-mkrescue", "grub2-mkrescue"],
    packages: "grub-common grub-pc-bin grub-efi-amd64-bin xorriso mtools",
};

/// GRUB's script. UEFI leaves no text mode, so the last words on the screen have to be GRUB's.
/// `boot` returns only if it fails, and GRUB's prompt would then wipe the reason off the screen.
const SCRIPT: &str = r#"
if multiboot /boot/eos.bin OPTIONS; then
    if [ "$grub_platform" = efi ]; then
        insmod efi_gop
        clear
        echo "eOS is running. Under UEFI its output is on COM1 alone, at 115200 baud."
    fi
    boot
fi
read
"#;

/// Writes an image that boots `image` at once, with no tick limit, from a CD or a disk, under a
/// BIOS or UEFI.
pub fn write(image: &Image, clock: &Clock, out: &Path) -> Result<()> {
    let output = Output::new(out).check(&image.inputs)?;
    let folder = Folder::new()?;
    let boot = folder.path().join("files/boot");
    fs::create_dir_all(boot.join("grub"))?;
    fs::copy(image.path(), boot.join("eos.elf"))?;
    fs::write(boot.join("eos.bin"), without_sections(fs::read(image.path())?))?;
    fs::write(boot.join("grub/grub.cfg"), SCRIPT.replace("OPTIONS", &clock.boot_options()))?;

    let mut mkrescue = MKRESCUE.command()?;
    mkrescue.current_dir(folder.path()).env("TMPDIR", folder.path()).args([
        "--fonts=",
        "--locales=",
        "--themes=",
        "-o",
        "eos.iso",
        "files",
    ]);
    // It is talkative even when all is well.
    let said = mkrescue.output().with_context(|| tool::cannot_run(&mkrescue))?;
    let (complaint, packages) = (String::from_utf8_lossy(&said.stderr), MKRESCUE.packages);
    let complaint = complaint.lines().last().unwrap_or("grub-mkrescue has failed");
    ensure!(said.status.success(), "{complaint} (on Debian it needs {packages})");

    // Without GRUB's files for a firmware, it makes an image that cannot boot there and says nothing.
    let bytes = fs::read(folder.path().join("eos.iso"))?;
    let has_boot_code =
        bytes.get(..512).is_some_and(|sector| sector.windows(4).any(|it| it == b"GRUB"));
    ensure!(
        has_boot_code,
        "GRUB for the BIOS is not installed (on Debian: apt install grub-pc-bin)"
    );
    // As a FAT directory spells it.
    let has_loader = bytes.chunks(32).any(|entry| entry.starts_with(b"BOOTX64 EFI"));
    ensure!(
        has_loader,
        "GRUB for UEFI is not installed (on Debian: apt install grub-efi-amd64-bin)"
    );
    output.write(bytes)?;
    eprintln!("eos: wrote {}", out.display());
    Ok(())
}

/// GRUB loads every section that an ELF file lists, and the debug information would not fit a small PC.
fn without_sections(mut elf: Vec<u8>) -> Vec<u8> {
    type Header = FileHeader32<LittleEndian>;
    elf[offset_of!(Header, e_shoff)..offset_of!(Header, e_flags)].fill(0);
    elf[offset_of!(Header, e_shnum)..size_of::<Header>()].fill(0);
    elf
}
