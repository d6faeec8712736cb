//! The two ends of a link, whose other keys are attributes.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::visit::Id;

/// `source` and `target`, or failing those `from` and `to`, or the first two items of a list.
pub(super) struct Link<'a>(pub(super) [Id<'a>; 2]);

impl<'de> Deserialize<'de> for Link<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LinkVisitor)
    }
}

struct LinkVisitor;

impl<'de> Visitor<'de> for LinkVisitor {
    type Value = Link<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a link with `source` and `target`")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Link<'de>, A::Error> {
        let mut end = |place| items.next_element()?.ok_or_else(|| de::Error::invalid_length(place, &self));
        let ends = [end(0)?, end(1)?];
        // A third item may be a weight, a third node or the end of `[id, source, target]`.
        match items.next_element::<Value>()? {
            None | Some(Value::Object(_) | Value::Null) => Ok(Link(ends)),
            Some(_) => Err(de::Error::custom(
                "a link that is a list holds two nodes, and any attributes in an object",
            )),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Link<'de>, A::Error> {
        let (mut ends, mut others): ([Option<Id>; 2], [Option<Value>; 2]) = Default::default();
        while let Some(key) = map.next_key::<Id>()? {
            let key = if let Id::Given(key) = &key { &**key } else { "" };
            let side = usize::from(key.starts_with('t'));
            let is_repeated = match key {
                "source" | "target" => ends[side].replace(map.next_value()?).is_some(),
                "from" | "to" => others[side].replace(map.next_value()?).is_some(),
                _ => map.next_value::<IgnoredAny>().map(|_| false)?,
            };
            if is_repeated {
                return Err(de::Error::custom(format!("`{key}` is given twice")));
            }
        }
        let mut end = |side: usize, key| match (ends[side].take(), others[side].take()) {
            (Some(end), _) => Ok(end),
            (None, Some(other)) => Id::deserialize(other).map_err(de::Error::custom),
            (None, None) => Err(de::Error::missing_field(key)),
        };
        Ok(Link([end(0, "source")?, end(1, "target")?]))
    }
}
