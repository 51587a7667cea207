//! Merging the XML parts of a package into one flat file.

use super::style_names::rename_clashes;
use super::xml_file::{
    AUTOMATIC_STYLES, FONT_FACES, MASTER_STYLES, META_SECTION, NAMED_STYLES, SETTINGS_SECTION, XmlFile,
};

/// Moves the sections of the other parts into `content`. References to pictures and objects stay as they are.
pub(super) fn flatten(
    media_type: &str,
    mut content: XmlFile,
    styles: Option<XmlFile>,
    meta: Option<XmlFile>,
    settings: Option<XmlFile>,
) -> XmlFile {
    content.make_flat(media_type);
    if let Some(styles) = styles {
        merge_styles(&mut content, styles);
    }
    for (file, section) in [(meta, META_SECTION), (settings, SETTINGS_SECTION)] {
        if let Some(mut file) = file {
            content.adopt_declarations(&file.declarations);
            content.append(section, file.take(section));
        }
    }
    content
}

fn merge_styles(content: &mut XmlFile, mut styles: XmlFile) {
    content.adopt_declarations(&styles.declarations);

    content.declare_fonts(styles.take(FONT_FACES));

    // The content's names stay, since the body uses them.
    let named = styles.take(NAMED_STYLES);
    let (mut automatic, mut masters) = (styles.take(AUTOMATIC_STYLES), styles.take(MASTER_STYLES));
    rename_clashes(&mut automatic, &mut masters, content.section(AUTOMATIC_STYLES), &named);
    content.append(NAMED_STYLES, named);
    content.append(AUTOMATIC_STYLES, automatic);
    content.append(MASTER_STYLES, masters);
}
