//! Runs side by side: instances that grow, and what the runs on them cost.

use std::fmt;
use std::str::FromStr;

use super::{Ending, Metrics};
use crate::kernel::Scale;

/// The member of a family that has about so many nodes, if a size is enough to choose one.
pub(crate) fn member(family: &str, nodes: u64) -> Option<String> {
    let (side, half) = (nodes.isqrt(), nodes / 2);
    let parameters = match family {
        "path" | "ring" | "star" | "complete" | "tree" | "binary-tree" => nodes.to_string(),
        "grid" | "torus" => format!("{side}x{}", nodes / side.max(1)),
        "random" => {
            format!("{nodes},{}", if nodes < 5 { nodes.saturating_sub(1) } else { nodes.saturating_mul(2) })
        }
        "hypercube" => nodes.max(1).ilog2().to_string(),
        "bipartite" | "broom" | "lollipop" => format!("{},{half}", nodes - half),
        "ladder" => side.max(2).ilog2().to_string(),
        "thirds" => nodes.max(5).to_string(),
        "snare" => nodes.max(17).to_string(),
        "comb" => half.to_string(),
        "turnstile" => ((nodes / 86).max(4).ilog2() / 2).to_string(),
        "carousel" => (nodes / 13).isqrt().max(16).to_string(),
        _ => return None,
    };
    Some(format!("{family}:{parameters}"))
}

/// A number of robots or of sources, which may grow with the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Amount {
    Exactly(usize),
    /// n/D.
    OfNodes(usize),
    /// k/D.
    OfRobots(usize),
    /// √k.
    Root,
}

impl Amount {
    /// Rounded down, and at least 1.
    pub(crate) fn given(self, nodes: usize, robots: usize) -> usize {
        let amount = match self {
            Self::Exactly(count) => count,
            Self::OfNodes(divisor) => nodes / divisor,
            Self::OfRobots(divisor) => robots / divisor,
            Self::Root => robots.isqrt(),
        };
        amount.max(1)
    }
}

impl FromStr for Amount {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let positive = |text: &str| text.parse().ok().filter(|&number| number > 0);
        let amount = match text.split_once('/').unwrap_or((text, "1")) {
            ("n", divisor) => positive(divisor).map(Self::OfNodes),
            ("k", divisor) => positive(divisor).map(Self::OfRobots),
            _ if text == "sqrt" => Some(Self::Root),
            _ => positive(text).map(Self::Exactly),
        };
        amount.ok_or("expected a positive number, sqrt, or a share such as n/4 or k/2")
    }
}

impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => write!(f, "{count}"),
            Self::OfNodes(1) => write!(f, "n"),
            Self::OfRobots(1) => write!(f, "k"),
            Self::OfNodes(divisor) => write!(f, "n/{divisor}"),
            Self::OfRobots(divisor) => write!(f, "k/{divisor}"),
            Self::Root => write!(f, "√k"),
        }
    }
}

/// One run of one algorithm.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) seed: u64,
    pub(crate) nodes: usize,
    pub(crate) sources: usize,
    pub(crate) scale: Scale,
    pub(crate) ending: Ending,
    pub(crate) metrics: Metrics,
}

/// Something to read off a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Measure {
    /// Rounds, or epochs
    #[value(alias = "rounds", alias = "epochs")]
    Time,
    /// Edge crossings, summed over robots
    Moves,
    /// The most bits that any robot held
    Bits,
    /// Time divided by min{m, kΔ}
    TimeRatio,
    /// Time divided by k
    TimePerRobot,
    /// Bits divided by log2(k+Δ)
    BitsRatio,
}

impl Sample {
    pub(crate) fn value(&self, measure: Measure) -> f64 {
        let Metrics { time, moves, max_bits, .. } = self.metrics;
        match measure {
            Measure::Time => time as f64,
            Measure::Moves => moves as f64,
            Measure::Bits => max_bits as f64,
            Measure::TimeRatio => self.in_yardsticks(time as f64),
            Measure::TimePerRobot => time as f64 / self.scale.robots as f64,
            Measure::BitsRatio => max_bits as f64 / self.scale.memory_yardstick().max(1.0),
        }
    }

    /// The rounds or epochs that are due to one procedure.
    pub(crate) fn time_in(&self, procedure: &str) -> f64 {
        let mut shares = self.metrics.procedures.iter();
        shares.find(|share| share.procedure == procedure).map_or(0.0, |share| share.time)
    }

    pub(crate) fn in_yardsticks(&self, time: f64) -> f64 {
        time / self.scale.time_yardstick().max(1) as f64
    }
}

/// The values of several seeds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Spread {
    pub(crate) least: f64,
    pub(crate) mean: f64,
    pub(crate) most: f64,
}

impl Spread {
    /// `None` unless every run dispersed: a mean over the others would flatter the algorithm.
    pub(crate) fn of(samples: &[Sample], value: impl Fn(&Sample) -> f64) -> Option<Self> {
        if samples.iter().any(|sample| sample.ending != Ending::Dispersed) {
            return None;
        }
        let values = || samples.iter().map(&value);
        let mean = values().sum::<f64>() / samples.len() as f64;
        Some(Self { least: values().reduce(f64::min)?, mean, most: values().reduce(f64::max)? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Graph;

    #[test]
    fn a_member_has_about_the_size_asked_for() {
        let families = "path ring star complete tree binary-tree grid torus random hypercube bipartite broom \
                        lollipop ladder comb";
        for family in families.split(' ') {
            for size in [16, 100, 256] {
                let nodes = Graph::family(&member(family, size).unwrap()).unwrap().node_count() as u64;
                assert!((size / 2..=size * 5 / 4).contains(&nodes), "{family} {size}: {nodes}");
            }
        }
        for (family, size) in [("turnstile", 700), ("turnstile", 11_000), ("carousel", 14_000)] {
            let nodes = Graph::family(&member(family, size).unwrap()).unwrap().node_count() as u64;
            assert!(nodes.abs_diff(size) < size / 10, "{family} {size}: {nodes}");
        }
        assert_eq!(member("petersen", 10), None);
    }

    #[test]
    fn amounts_grow_with_the_instance() {
        let given = |text: &str| text.parse::<Amount>().map(|amount| amount.given(200, 100)).ok();
        assert_eq!(["7", "n/4", "k", "sqrt", "k/999"].map(given), [7, 50, 100, 10, 1].map(Some));
        assert_eq!(["0", "k/0", "1/2", "m", ""].map(given), [None; 5]);
    }
}
