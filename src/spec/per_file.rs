//! A setting given once, or for each file.

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use utoipa::openapi::RefOr;
use utoipa::openapi::schema::{AdditionalProperties, AnyOfBuilder, ObjectBuilder, Schema};

use crate::Side;

/// One value for both files, or `{"a": …, "b": …}`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum PerFile<T> {
    Both(T),
    Each {
        #[serde(skip_serializing_if = "Option::is_none")]
        a: Option<T>,
        #[serde(skip_serializing_if = "Option::is_none")]
        b: Option<T>,
    },
}

impl<T> PerFile<T> {
    pub(crate) fn get(&self, side: Side) -> Option<&T> {
        match (self, side) {
            (PerFile::Both(value), _) => Some(value),
            (PerFile::Each { a, .. }, Side::A) => a.as_ref(),
            (PerFile::Each { b, .. }, Side::B) => b.as_ref(),
        }
    }

    /// The shortest way to write these two values.
    pub(crate) fn of(a: Option<T>, b: Option<T>) -> Option<Self>
    where
        T: PartialEq,
    {
        if a == b { a.map(PerFile::Both) } else { Some(PerFile::Each { a, b }) }
    }
}

/// One file's value of an optional setting.
pub(crate) fn for_file<T>(setting: &Option<PerFile<T>>, side: Side) -> Option<&T> {
    setting.as_ref()?.get(side)
}

// By hand, since the derived error says only that no variant matched.
impl<'de, T: DeserializeOwned> Deserialize<'de> for PerFile<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        struct Each<T> {
            a: Option<T>,
            b: Option<T>,
        }

        let value = Value::deserialize(deserializer)?;
        let fault = match T::deserialize(&value) {
            Ok(both) => return Ok(PerFile::Both(both)),
            Err(fault) => fault,
        };
        let is_file = |key: &String| matches!(key.as_str(), "a" | "b" | "A" | "B");
        let takes_no_object = fault.to_string().starts_with("invalid type: map");
        if !value.as_object().is_some_and(|keys| takes_no_object || keys.keys().any(is_file)) {
            return Err(D::Error::custom(fault));
        }
        match Each::deserialize(&value).map_err(D::Error::custom)? {
            Each { a: None, b: None } => Err(D::Error::custom("give a value for `a`, `b` or both")),
            Each { a, b } => Ok(PerFile::Each { a, b }),
        }
    }
}

// By hand, since the derived schema lets any object pass for `{"a": …, "b": …}`, and so refuses
// the objects that are a `T` for matching twice.
impl<T: ToSchema> utoipa::__dev::ComposeSchema for PerFile<T> {
    fn compose(_: Vec<RefOr<Schema>>) -> RefOr<Schema> {
        let each = ObjectBuilder::new()
            .property("a", T::schema())
            .property("b", T::schema())
            .min_properties(Some(1))
            .additional_properties(Some(AdditionalProperties::FreeForm(false)));
        let description = "One value for both files, or one under `a`, `b` or each.";
        let either =
            AnyOfBuilder::new().item(T::schema()).item(each).description(Some(description));
        Schema::AnyOf(either.build()).into()
    }
}

impl<T: ToSchema> ToSchema for PerFile<T> {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        T::schemas(schemas);
    }
}
