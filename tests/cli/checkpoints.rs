//! Checkpoints that a release has written, and ones that cannot be trusted.

use crate::{Ran, disperse};

const SWEEP: (&str, &[u8]) = ("sweep --nodes 3", include_bytes!("../fixtures/sweep-checkpoint-v1.json"));
const PROVE: (&str, &[u8]) =
    ("prove --robots 3 --max-degree 2", include_bytes!("../fixtures/prove-checkpoint-v1.bin"));

const UNFOLDING: (&str, &[u8]) = (
    "prove --robots 3 --max-degree 2 --algorithm probe-async",
    include_bytes!("../fixtures/prove-checkpoint-v1-unfolding.bin"),
);

/// Runs `command` on a checkpoint with these contents, and also returns what is in the file afterwards.
fn resume(command: &str, contents: &[u8]) -> (Ran, Vec<u8>) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, contents).unwrap();
    let mut args: Vec<_> = command.split(' ').collect();
    args.extend(["--json", "--checkpoint", file.path().to_str().unwrap()]);
    (disperse(&args), std::fs::read(&file).unwrap())
}

fn replaced(contents: &[u8], old: &str, new: &str) -> Vec<u8> {
    let place = contents.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    [&contents[..place], new.as_bytes(), &contents[place + old.len()..]].concat()
}

/// The release that wrote it had no lazy edges, and covered 2 instances.
#[test]
fn a_sweep_that_was_begun_on_single_labellings_goes_on_so() {
    let stored = include_bytes!("../fixtures/sweep-checkpoint-v1-single-labellings.json");
    let (ran, _) = resume("sweep --nodes 3 --algorithm probe --mixed-builds", stored);
    let ran = ran.exits(0);
    assert!(ran.stderr.contains("resuming, with 2 instances covered"), "{}", ran.stderr);
    assert_eq!(ran.json()["instances"], 30);
}

#[test]
fn version_1_still_opens_and_leaves_nothing_to_search() {
    let (ran, _) = resume(&format!("{} --mixed-builds --timeout 0", SWEEP.0), SWEEP.1);
    assert_eq!(ran.exits(0).json()["instances"], 270);
    for (command, stored) in [PROVE, UNFOLDING] {
        let (ran, after) = resume(&format!("{command} --mixed-builds"), stored);
        ran.exits(0);
        assert_eq!(after, stored);
    }
}

#[test]
fn one_that_cannot_be_trusted_is_refused_and_kept() {
    for (command, flag, contents, cause) in [
        (SWEEP.0, "", SWEEP.1.to_vec(), "another executable"),
        (PROVE.0, "", PROVE.1.to_vec(), "another executable"),
        (SWEEP.0, " --mixed-builds", replaced(SWEEP.1, "\"next\": ", "\"next\": 1"), "is damaged"),
        (SWEEP.0, "", replaced(SWEEP.1, "\"version\": 1", "\"version\": 2"), "upgrade disperse"),
        (PROVE.0, "", replaced(PROVE.1, "\"version\":1", "\"version\":2"), "upgrade disperse"),
        (SWEEP.0, "", SWEEP.1[..SWEEP.1.len() / 2].to_vec(), "cut off"),
        (PROVE.0, " --mixed-builds --shard 1/2", PROVE.1.to_vec(), "belongs to shard 1/1"),
        (PROVE.0, "", SWEEP.1.to_vec(), "not a checkpoint of `prove`"),
    ] {
        let (ran, after) = resume(&format!("{command}{flag}"), &contents);
        assert!(ran.exits(2).stderr.contains(cause), "{cause}");
        assert_eq!(after, contents, "{cause}");
    }
}
