//! The built-in algorithms, compiled in a crate of their own. Here `crate::` reaches only what any user
//! can, so this stops building as soon as one of them relies on more.

#[allow(dead_code, unused_imports, reason = "it is here to be compiled")]
#[path = "../../src/algorithm/mod.rs"]
mod algorithm;

use disperse::*;

fn main() -> std::process::ExitCode {
    main_with(algorithm::Subsume::default())
}
