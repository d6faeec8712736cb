//! What is kept in files, with its versions: scenarios, reports and checkpoints.
//!
//! | file | job |
//! |---|---|
//! | `subject`, `placing` | a graph as its input gave it, and robots for one that has none |
//! | `scenario` | scenario files |
//! | `report`, `longest` | what every search reports, as JSON and in words |
//! | `shard` | what ties a report or a checkpoint to its search |
//! | `merge` | one report from those of all shards |
//! | `ci` | reports for CI systems |
//! | `conduct` | what ties them to the algorithm's behaviour |
//! | `checkpoint` | a sweep's progress |

pub(crate) mod checkpoint;
pub(crate) mod ci;
mod conduct;
pub(crate) mod longest;
pub(crate) mod merge;
pub(crate) mod placing;
pub(crate) mod report;
pub(crate) mod scenario;
pub(crate) mod shard;
pub(crate) mod subject;
