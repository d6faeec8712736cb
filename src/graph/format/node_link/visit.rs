//! Walks JSON without building its tree, which would take many times the size of the file.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::Result;

/// Hands each item of the list that an object has under one of these keys to `take`.
pub(super) fn each<'a, T: Deserialize<'a>>(
    object: &'a str,
    keys: &[&str],
    take: impl FnMut(T) -> Result<()>,
) -> serde_json::Result<()> {
    serde_json::Deserializer::from_str(object).deserialize_map(Object { keys, list: List(take, PhantomData) })
}

/// Hands each of Cytoscape's elements to `take`, with the key of the list that holds it.
pub(super) fn within<'a, T: Deserialize<'a>>(
    text: &'a str,
    mut take: impl FnMut(&str, T) -> Result<()>,
) -> serde_json::Result<()> {
    Elements { key: "", take: &mut take }.deserialize(&mut serde_json::Deserializer::from_str(text))
}

struct Elements<'k, T> {
    key: &'k str,
    take: &'k mut dyn FnMut(&str, T) -> Result<()>,
}

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for Elements<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Elements<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of elements")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> std::result::Result<(), A::Error> {
        (&mut List(|item| (self.take)(self.key, item), PhantomData)).visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if ["elements", "nodes", "edges"].contains(&&*key) {
                map.next_value_seed(Elements { key: &key, take: &mut *self.take })?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

struct Object<'k, L> {
    keys: &'k [&'k str],
    list: L,
}

struct List<F, T>(F, PhantomData<T>);

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<()>> Visitor<'de> for Object<'_, List<F, T>> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> std::result::Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if self.keys.contains(&&*key) {
                map.next_value_seed(&mut self.list)?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<()>> DeserializeSeed<'de> for &mut List<F, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Deserialize<'de>, F: FnMut(T) -> Result<()>> Visitor<'de> for &mut List<F, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            (self.0)(item).map_err(de::Error::custom)?;
        }
        Ok(())
    }
}

/// A node, or a link's reference to one: a string, a number, a tuple, or an object with an `id`.
pub(super) enum Id<'a> {
    Given(Cow<'a, str>),
    Number(u64),
    /// An object without an id, whose `name` is a string.
    Named(Cow<'a, str>),
    /// An object with neither an id nor a name, known only by its place in the list.
    Anonymous,
}

impl<'de: 'a, 'a> Deserialize<'de> for Id<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(IdVisitor)
    }
}

struct IdVisitor;

#[derive(Deserialize)]
struct Node<'a> {
    #[serde(borrow)]
    id: Option<Id<'a>>,
    key: Option<Value>,
    name: Option<Value>,
}

impl<'de> Visitor<'de> for IdVisitor {
    type Value = Id<'de>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a node's id")
    }

    fn visit_borrowed_str<E>(self, id: &'de str) -> std::result::Result<Id<'de>, E> {
        Ok(Id::Given(id.trim().into()))
    }

    fn visit_str<E>(self, id: &str) -> std::result::Result<Id<'de>, E> {
        Ok(Id::Given(id.trim().to_owned().into()))
    }

    fn visit_u64<E>(self, id: u64) -> std::result::Result<Id<'de>, E> {
        Ok(Id::Number(id))
    }

    fn visit_i64<E>(self, id: i64) -> std::result::Result<Id<'de>, E> {
        Ok(Id::Given(id.to_string().into()))
    }

    fn visit_f64<E>(self, id: f64) -> std::result::Result<Id<'de>, E> {
        Ok(Id::Given(id.to_string().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, tuple: A) -> std::result::Result<Id<'de>, A::Error> {
        Ok(Id::Given(Value::deserialize(SeqAccessDeserializer::new(tuple))?.to_string().into()))
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> std::result::Result<Id<'de>, A::Error> {
        let node = Node::deserialize(MapAccessDeserializer::new(object))?;
        let has_key = node.key.is_some();
        let named = node.key.or(node.name).map(|name| match name {
            Value::String(name) if has_key => Id::Given(name.into()),
            Value::String(name) => Id::Named(name.into()),
            other => Id::Given(other.to_string().into()),
        });
        Ok(node.id.or(named).unwrap_or(Id::Anonymous))
    }
}
