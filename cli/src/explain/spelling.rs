//! Names as the source would spell them.

/// An address that lies `offset` bytes into `name`.
pub fn with_offset(name: String, offset: u32) -> String {
    match offset {
        0 => name,
        _ => format!("{name}+{offset}"),
    }
}

/// A symbol as the source spells it: without mangling, crates, or a suffix such as `.part.0`.
pub fn source_name(symbol: &str) -> String {
    let demangled = addr2line::demangle_auto(symbol.into(), None);
    let name = demangled.split('.').next().unwrap_or_default();
    // A closure that is used as a `fn` is inlined into `<the closure as FnOnce<..>>::call_once`, and
    // a task's entry into `<the entry as Entry>::enter`.
    let mut shims = [" as eos::entry::Entry>::enter", " as core::ops::function::FnOnce<"].iter();
    let shim = shims.find_map(|shim| name.strip_prefix('<')?.split_once(shim));
    let name = shim.map_or(name, |(closure, _)| closure);
    // There may be several paths, as in `<app::Fork as core::ops::Drop>::drop`.
    let paths = name.split_inclusive(['<', '>', ' ', '&', '(', '[']);
    paths.map(plain_path).collect()
}

/// A Rust path without its crate, and with closures spelled alike in both of rustc's manglings.
fn plain_path(path: &str) -> String {
    let path = match path.split_once("::") {
        Some((crate_name, rest)) if !crate_name.is_empty() => rest,
        _ => path,
    };
    let mut path = path.to_owned();
    while let Some((before, rest)) = path.split_once("{closure#")
        && let Some((_number, after)) = rest.split_once('}')
    {
        path = [before, "{{closure}}", after].concat();
    }
    path
}
