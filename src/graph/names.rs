//! What the input called each node. Robots never see these names.

use std::borrow::Cow;

/// Each list of names has one form, the first that fits, so that equal graphs compare equal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Names {
    /// Consecutive numbers from this one.
    From(u64),
    Numbers(Vec<u64>),
    Words(Vec<String>),
}

/// The ids of nodes that go by their labels. They only help a user to point at a node, and so are no part
/// of a graph's identity.
#[derive(Clone, Debug, Default, Eq)]
pub(super) struct FormerNames(pub(super) Option<Box<Names>>);

impl PartialEq for FormerNames {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Names {
    pub(super) fn get(&self, node: u32) -> Cow<'_, str> {
        match self {
            Self::From(first) => Cow::Owned((first + u64::from(node)).to_string()),
            Self::Numbers(numbers) => Cow::Owned(numbers[node as usize].to_string()),
            Self::Words(words) => Cow::Borrowed(&words[node as usize]),
        }
    }

    pub(super) fn numbers(numbers: Vec<u64>) -> Self {
        if numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]) {
            Self::From(numbers.first().copied().unwrap_or(0))
        } else {
            Self::Numbers(numbers)
        }
    }

    pub(super) fn words(words: Vec<String>) -> Self {
        match words.iter().map(|word| plain_number(word)).collect() {
            Some(numbers) => Self::numbers(numbers),
            None => Self::Words(words),
        }
    }
}

/// The number that prints as exactly this text. "007" and "+7" are other names than "7".
pub(super) fn plain_number(text: &str) -> Option<u64> {
    let digits = text.as_bytes();
    if digits.is_empty() || digits.len() > 18 || (digits[0] == b'0' && digits.len() > 1) {
        return None;
    }
    digits
        .iter()
        .try_fold(0, |number, digit| digit.is_ascii_digit().then(|| number * 10 + u64::from(digit - b'0')))
}
