//! What lies outside the body and its styles: fonts and pages.

use foldhash::HashMap;

use super::omissions::Omissions;
use crate::file::Format;
use crate::file::Shell;
use crate::file::package::Styles;
use lychgate_xml::Element;

/// Notes the pages, and gives the family of each declared font by its name.
pub(super) fn survey(shell: &Shell, omissions: &mut Omissions) -> HashMap<String, String> {
    let flat = shell.package.save(Format::Fodt, &Styles::default(), &[], "").ok();
    let Some(root) = flat.and_then(|flat| Element::parse(str::from_utf8(&flat).ok()?).ok()) else {
        omissions.note("page style", || None);
        return HashMap::default();
    };
    let section = |name| root.child(name).into_iter().flat_map(Element::elements);
    for page in section("office:master-styles").filter(|page| &*page.name == "style:master-page") {
        omissions.note("page style", || None);
        let is_margin =
            |part: &&Element| part.name.starts_with("style:header") || part.name.starts_with("style:footer");
        page.elements().filter(is_margin).for_each(|_| omissions.note("header or footer", || None));
    }
    let font = |face: &Element| Some((face.attribute("style:name")?.into(), face.attribute("svg:font-family")?.into()));
    section("office:font-face-decls").filter_map(font).collect()
}
