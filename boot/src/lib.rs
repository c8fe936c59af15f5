//! From a Multiboot loader to the kernel. Internal: linking it gives a program its entry point.

#![no_std]

#[cfg(any(target_os = "none", test))]
mod memory_map;
#[cfg(target_os = "none")]
mod multiboot;
#[cfg(any(target_os = "none", test))]
mod options;
