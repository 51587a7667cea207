//! Formatting with all styles resolved.

use std::collections::BTreeMap;

use lychgate_core::Tree;

use crate::model::{STYLES, root_children, styles};

pub(super) fn properties<'a>(
    tree: &Tree,
    family: &str,
    names: impl Iterator<Item = &'a str>,
    direct: impl Iterator<Item = (&'a str, &'a str)>,
) -> BTreeMap<String, String> {
    let is_default = |style: &lychgate_core::ElementRef<'_>| {
        family == "paragraph"
            && style.name().starts_with("style:default-style/")
            && style.attribute("style:family") == Some(family)
    };
    let named = names.flat_map(|name| styles::lineage(tree, family, name).collect::<Vec<_>>().into_iter().rev());
    let mut all = BTreeMap::new();
    for style in root_children(tree, STYLES).find(is_default).into_iter().chain(named).map(styles::to_xml) {
        let groups = style.elements().filter(|group| group.name.ends_with("-properties"));
        all.extend(groups.flat_map(|group| &group.attributes).map(|(name, value)| (name.to_string(), value.clone())));
    }
    all.extend(direct.map(|(name, value)| (name.into(), value.into())));
    all.retain(|_, value| !value.is_empty());
    all
}
