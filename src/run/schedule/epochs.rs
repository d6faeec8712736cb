//! The asynchronous schedules: `random`, and `starve`, which is `random` with victims.
//!
//! An epoch ends when everything that could happen as it began has had its turn.

use super::{FEW, Rounds, Scheduler, Task, Turn};
use crate::rng::Rng;

/// Keeps the schedule unrelated to a graph or a placement made from the same seed.
const SCHEDULE_STREAM: u64 = 0x7363_6865_6475_6c65;
/// How many steps the adversary gives each of the others, on average, while its victims get none.
const HEAD_START: usize = 32;

#[derive(Clone, Copy, Debug)]
struct Pending {
    task: Task,
    /// The epoch in which it became possible.
    since: u64,
}

#[derive(Debug)]
pub(in crate::run) struct Epochs {
    rng: Rng,
    starves: bool,
    epoch: u64,
    /// How many tasks this epoch is still waiting for.
    owed: usize,
    free: Vec<Pending>,
    victims: Vec<Pending>,
    /// The steps left until the victims are let go.
    head_start: usize,
}

impl Epochs {
    pub(in crate::run) fn new(seed: u64, starves: bool) -> Self {
        let rng = Rng::new(seed ^ SCHEDULE_STREAM);
        Self { rng, starves, epoch: 0, owed: 0, free: Vec::new(), victims: Vec::new(), head_start: 0 }
    }

    #[inline]
    fn draw(&mut self) -> Option<Pending> {
        (!self.free.is_empty()).then(|| self.free.swap_remove(self.rng.below(self.free.len())))
    }

    /// Holds back between one task and half of them, for as long as the head start lasts or the others
    /// can act. Then each victim gets a single step, and new victims are chosen.
    fn draw_as_adversary(&mut self) -> Option<Pending> {
        if self.victims.is_empty() {
            for _ in 0..=self.rng.below(self.free.len().div_ceil(2).max(1)) {
                let victim = self.draw()?;
                self.victims.push(victim);
            }
            self.head_start = HEAD_START * self.free.len();
        }
        if self.head_start > 0 && !self.free.is_empty() {
            self.head_start -= 1;
            return self.draw();
        }
        self.head_start = 0;
        self.victims.pop()
    }
}

impl Scheduler for Epochs {
    #[inline]
    fn add(&mut self, task: Task) {
        self.free.push(Pending { task, since: self.epoch });
    }

    fn amend(&mut self, change: impl Fn(Task) -> Option<Task>) {
        for tasks in [&mut self.free, &mut self.victims] {
            tasks.retain_mut(|pending| {
                let kept = change(pending.task).inspect(|&task| pending.task = task).is_some();
                self.owed -= usize::from(!kept && pending.since < self.epoch);
                kept
            });
        }
    }

    #[inline]
    fn next(&mut self) -> Option<Task> {
        let Pending { task, since } = if self.starves { self.draw_as_adversary() } else { self.draw() }?;
        if self.owed == 0 {
            self.epoch += 1;
            self.owed = 1 + self.free.len() + self.victims.len();
        }
        self.owed -= usize::from(since < self.epoch);
        Some(task)
    }

    #[inline]
    fn preview(&self) -> Option<&[Turn]> {
        (self.free.len() > FEW).then_some(&[])
    }

    #[inline]
    fn time(&self) -> u64 {
        self.epoch
    }

    fn in_rounds(&self) -> Rounds {
        Rounds::after(self.epoch, self.free.iter().chain(&self.victims).map(|pending| pending.task))
    }
}
