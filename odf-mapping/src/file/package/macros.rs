//! Basic macros, which LibreOffice keeps as parts of a package and as elements of a flat file.

use std::collections::BTreeMap;

use lychgate_xml::Element;

/// The library of the module at this path, such as `Basic/Standard/Module1.xml`.
pub(super) fn library_of(path: &str) -> Option<&str> {
    Some(path.strip_prefix("Basic/")?.strip_suffix(".xml")?.split_once('/')?.0)
}

/// Whether a part only lists the libraries or their modules.
pub(super) fn is_index(path: &str) -> bool {
    path.ends_with("/script-lc.xml") || path.ends_with("/script-lb.xml")
}

fn local(name: &str) -> &str {
    name.rsplit(':').next().unwrap_or(name)
}

/// The modules of a document, by library.
#[derive(Default)]
pub(super) struct Libraries(BTreeMap<String, Vec<Element>>);

impl Libraries {
    /// Adds the root of a part, and returns whether it is a module.
    pub(super) fn add(&mut self, library: &str, root: Element) -> bool {
        let name = root.attributes.iter().find(|(name, _)| local(name) == "name");
        let (Some((_, name)), "module") = (name, local(&root.name)) else { return false };
        let module = Element::new("ooo:module").with_attribute("ooo:name", name);
        let source = Element { children: root.children, ..Element::new("ooo:source-code") };
        self.0.entry(library.into()).or_default().push(module.with_elements([source]));
        true
    }

    /// The child of `office:scripts`, if there are modules.
    pub(super) fn into_script(self) -> Option<Element> {
        if self.0.is_empty() {
            return None;
        }
        let libraries = self.0.into_iter().map(|(name, modules)| {
            Element::new("ooo:library-embedded").with_attribute("ooo:name", &name).with_elements(modules)
        });
        let script = Element::new("office:script").with_attribute("script:language", "ooo:Basic");
        Some(script.with_elements([Element::new("ooo:libraries").with_elements(libraries)]))
    }
}
