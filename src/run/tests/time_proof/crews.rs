//! Lemmas 4 and 5, with each count that their proofs make, on every interval that begins in one round.

use std::collections::{BTreeMap, BTreeSet};

use super::history::{History, Name, Shift, require};
use crate::Label;

/// What an undisturbed crew has done since the interval began.
#[derive(Default)]
struct Account {
    /// By class.
    rounds: [u64; 4],
    trees: BTreeMap<Label, u64>,
    spent: u64,
    guests: BTreeSet<Name>,
}

impl Account {
    fn book(&mut self, shift: &Shift) {
        self.rounds[shift.class as usize] += 1;
        for (&tree, &weight) in &shift.trees {
            let greatest = self.trees.entry(tree).or_default();
            *greatest = weight.max(*greatest);
        }
        self.spent += u64::from(shift.spent);
        self.guests.extend(&shift.guests);
    }

    fn x(&self) -> u64 {
        self.trees.values().sum()
    }

    fn check(&self) -> Result<(), String> {
        let (x, p, q) = (self.x(), self.spent, self.guests.len() as u64);
        let allowed = [5 * x + 3 * p, 18 * x + 8 * q, 6 * x + self.rounds[0], 4 * x];
        let within = self.rounds.iter().zip(allowed).all(|(&rounds, allowed)| rounds <= allowed);
        require(within, || {
            format!("Lemma 4: {:?} rounds by class, where {allowed:?} are allowed", self.rounds)
        })
    }
}

pub(super) fn check_intervals_from(history: &History, start: usize) -> Result<(), String> {
    let mut undisturbed: BTreeMap<Name, Account> =
        history.rounds[start].keys().map(|&crew| (crew, Account::default())).collect();
    let (crews, weight, mut ended) = (undisturbed.len(), history.most_weight, 0);
    for (length, round) in (1..).zip(&history.rounds[start..]) {
        ended += round.values().filter(|shift| shift.ends).count();
        undisturbed.retain(|crew, _| !round[crew].ends && round[crew].disturbed_from < Some(start));
        for (crew, account) in &mut undisturbed {
            account.book(&round[crew]);
            account.check()?;
        }
        let x: u64 = undisturbed.values().map(Account::x).sum();
        require(x <= 2 * weight, || format!("Lemma 5: the sum of X is {x}, and W is {weight}"))?;
        require(crews <= undisturbed.len() + 2 * ended, || {
            "Lemma 5: an ending disturbs two crews".to_owned()
        })?;
        let overdue = length * crews as u64 >= 270 * weight;
        require(!overdue || 3 * ended >= crews, || "Lemma 5: too few crews have ended".to_owned())?;
    }
    Ok(())
}
