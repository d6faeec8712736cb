//! What the operating system lets this process have.

pub(crate) mod cache;
mod cgroup;
pub(crate) mod memory;
