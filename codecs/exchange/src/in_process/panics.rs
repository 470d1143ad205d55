//! Catching a library's panic with its site, while our own panics go on as usual.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, Location, catch_unwind};

thread_local! {
    static IN_LIBRARY: Cell<bool> = const { Cell::new(false) };
    static SITE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Puts a hook before the current one, which still gets every panic outside a library under test.
/// Only the first call acts, so it must come after any hook that aborts, such as libFuzzer's.
pub fn install_panic_hook() {
    static INSTALLED: std::sync::Once = std::sync::Once::new();
    INSTALLED.call_once(|| {
        let previous = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| match IN_LIBRARY.get() {
            true => SITE.set(panic.location().and_then(site)),
            false => previous(panic),
        }));
    });
}

/// `crate/src/file.rs:line`, the same on every machine. Derived code has a line for each type,
/// and so no site of its own.
fn site(location: &Location) -> Option<String> {
    let parts: Vec<&str> = location.file().split(['/', '\\']).collect();
    if parts.last()?.starts_with("generated_") {
        return None;
    }
    let from =
        parts.iter().rposition(|part| *part == "src").unwrap_or(parts.len()).saturating_sub(1);
    let is_version =
        |(at, _): &(usize, _)| parts[from][at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let name = parts[from]
        .match_indices('-')
        .find(is_version)
        .map_or(parts[from], |(at, _)| &parts[from][..at]);
    Some(format!("{}:{}", [&[name], &parts[from + 1..]].concat().join("/"), location.line()))
}

/// The result of `call`, or its panic's site and message on two lines.
#[inline(always)]
pub fn guarded<T>(call: impl FnOnce() -> T) -> Result<T, String> {
    IN_LIBRARY.set(true);
    let result = catch_unwind(AssertUnwindSafe(call));
    IN_LIBRARY.set(false);
    result.map_err(describe)
}

#[cold]
fn describe(payload: Box<dyn std::any::Any + Send>) -> String {
    let message = payload
        .downcast_ref::<String>()
        .map(String::as_str)
        .or(payload.downcast_ref::<&str>().copied());
    let message = message.unwrap_or("a panic with no message");
    let site = SITE.take().unwrap_or_else(|| {
        let words =
            message.split_whitespace().filter(|word| !word.contains(|c: char| c.is_ascii_digit()));
        format!("derived code: {}", words.take(12).collect::<Vec<_>>().join(" "))
    });
    format!("{site}\n{message}")
}
