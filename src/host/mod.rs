//! What the operating system lets this process have.

mod cgroup;
pub(crate) mod memory;
