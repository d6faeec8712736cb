//! Labels and ports whose numbers are hidden, so that the audit sees who reads one.
//!
//! A stand-in is a number from a reserved range. It is copied and compared like any other. `number()`
//! is a `const fn`, and so can take no notes: it panics, and the audit catches that. `Hash`, `Debug` and
//! `Display` have honest uses, so they show whichever number the audit chooses, and note that they did.

use std::cell::Cell;
use std::ops::Range;

/// The numbers below this have stand-ins.
pub(crate) const COUNT: u32 = 64;
pub(crate) const RESERVED: Range<u32> = 0xf5c3_a740..0xf5c3_a740 + COUNT;

pub(crate) const LABEL_READ: &str = "reads a label's number";
pub(crate) const PORT_READ: &str = "reads a port's number";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Label,
    Port,
}

/// How stand-ins look on this thread. Each array goes by [`Kind`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lens {
    /// What is added to the hidden number.
    pub(crate) shift: [u32; 2],
    /// Whether one was looked at.
    pub(crate) used: [bool; 2],
}

thread_local! {
    static LENS: Cell<Option<Lens>> = const { Cell::new(None) };
}

#[inline]
pub(crate) const fn is_one(number: u32) -> bool {
    number.wrapping_sub(RESERVED.start) < COUNT
}

pub(crate) fn hide(number: u32) -> u32 {
    if number < COUNT { RESERVED.start + number } else { number }
}

/// The inverse of [`hide`], or `None` for a number that should have been hidden.
pub(crate) fn reveal(number: u32) -> Option<u32> {
    if is_one(number) { Some(number - RESERVED.start) } else { (number >= COUNT).then_some(number) }
}

/// The number for `Hash`, `Debug` and `Display`.
#[inline]
pub(crate) fn shown(kind: Kind, number: u32) -> u32 {
    if is_one(number) { through_lens(kind, number) } else { number }
}

#[cold]
fn through_lens(kind: Kind, number: u32) -> u32 {
    let Some(mut lens) = LENS.get() else { return number };
    lens.used[kind as usize] = true;
    LENS.set(Some(lens));
    (number - RESERVED.start + lens.shift[kind as usize]) % COUNT
}

/// Puts a lens in place of this thread's, and returns that one. With none, stand-ins show as they are.
pub(crate) fn swap_lens(lens: Option<Lens>) -> Option<Lens> {
    LENS.replace(lens)
}
