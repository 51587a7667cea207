//! Putting a file together.

use std::collections::HashSet;

use super::archive::ArchiveWriter;
use super::flatten::flatten;
use super::inline::Inliner;
use super::manifest::Manifest;
use super::style_names::needed_by;
use super::xml_file::{
    AUTOMATIC_STYLES, FONT_FACES, MASTER_STYLES, META_SECTION, NAMED_STYLES, SETTINGS_SECTION, XmlFile,
};
use super::{
    CONTENT, Format, MANIFEST, META, MIMETYPE, Package, Picture, REWRITTEN, SETTINGS, STYLES, Source, Styles, Zipped,
};
use crate::model::FileError;
use lychgate_xml::is_xml_char;

impl Package {
    /// Writes a whole file. `body` is the output of [`Writer::fragment`](lychgate_xml::Writer::fragment).
    ///
    /// A picture whose path is taken is skipped. Equal arguments give equal bytes.
    pub(crate) fn save(
        &self,
        format: Format,
        styles: &Styles,
        pictures: &[Picture],
        body: &str,
    ) -> Result<Vec<u8>, FileError> {
        if let Some(Picture { path, .. }) = pictures.iter().find(|picture| !Picture::is_safe_path(&picture.path)) {
            return Err(FileError::Invalid(format!("{path:?} is not a safe path for a picture")));
        }
        // Fonts that were pasted lie among the styles.
        let (fonts, named): (Vec<_>, Vec<_>) =
            styles.named.iter().cloned().partition(|x| &*x.name == "style:font-face");
        match &*self.0 {
            Source::Flat(file) => {
                let mut file = file.clone();
                file.declare_fonts(fonts);
                file.append(NAMED_STYLES, named);
                file.append(AUTOMATIC_STYLES, styles.automatic.clone());
                match format {
                    Format::Fodt => Inliner::new(None, pictures).write(file, body),
                    Format::Odt | Format::Ott => write_zip(format, &split(file), None, pictures, body),
                }
            }
            Source::Zipped(zipped) => {
                let (mut content, mut styles_file) = (zipped.content.clone(), zipped.styles.clone());
                content.declare_fonts(fonts.clone());
                styles_file.declare_fonts(fonts);
                styles_file.append(NAMED_STYLES, named);
                content.append(AUTOMATIC_STYLES, styles.automatic.clone());
                if format != Format::Fodt {
                    return write_zip(
                        format,
                        &[(CONTENT, content), (STYLES, styles_file)],
                        Some(zipped),
                        pictures,
                        body,
                    );
                }
                let mut inliner = Inliner::new(Some(zipped), pictures);
                let (meta, settings) = (inliner.read_xml(META)?, inliner.read_xml(SETTINGS)?);
                inliner.write(flatten(format.media_type(), content, Some(styles_file), meta, settings), body)
            }
        }
    }
}

impl Picture {
    /// Whether `path` stays inside the package when that is unzipped, and is not one of ODF's own parts.
    pub(crate) fn is_safe_path(path: &str) -> bool {
        const MAX_PATH_BYTES: usize = 1024;
        let mut reserved = REWRITTEN.iter().chain(&[META, SETTINGS, "META-INF"]);
        let top = path.split('/').next().unwrap_or(path);
        path.len() <= MAX_PATH_BYTES
            && path.split('/').all(|segment| !matches!(segment, "" | "." | ".."))
            && path.chars().all(|c| is_xml_char(c) && !c.is_control() && !"\\:<>|?*\"".contains(c))
            && !reserved.any(|name| name.eq_ignore_ascii_case(top))
    }
}

/// Deals the sections of a flat file out to the XML parts of a package.
fn split(mut flat: XmlFile) -> Vec<(&'static str, XmlFile)> {
    let (named, masters) = (flat.remove(NAMED_STYLES), flat.remove(MASTER_STYLES));
    let mut automatic = flat.take(AUTOMATIC_STYLES);
    let mut styles = flat.sibling("office:document-styles");
    styles.append(FONT_FACES, flat.section(FONT_FACES).cloned().collect());
    styles.append(AUTOMATIC_STYLES, needed_by(named.iter().chain(&masters), &automatic));
    styles.append(NAMED_STYLES, named);
    styles.append(MASTER_STYLES, masters);
    automatic.retain(|style| &*style.name != "style:page-layout");
    flat.append(AUTOMATIC_STYLES, automatic);

    let mut files = vec![(STYLES, styles)];
    for (path, root, section) in
        [(META, "office:document-meta", META_SECTION), (SETTINGS, "office:document-settings", SETTINGS_SECTION)]
    {
        let mut file = flat.sibling(root);
        file.append(section, flat.remove(section));
        files.push((path, file));
    }
    flat.root.name = "office:document-content".into();
    flat.root.remove_attribute("office:mimetype");
    files.insert(0, (CONTENT, flat));
    files
}

/// Writes a package of `files`, the first of which is the content, and of the other parts of `source`.
fn write_zip(
    format: Format,
    files: &[(&str, XmlFile)],
    source: Option<&Zipped>,
    pictures: &[Picture],
    body: &str,
) -> Result<Vec<u8>, FileError> {
    let mut zip = ArchiveWriter::new();
    zip.store(MIMETYPE, format.media_type().as_bytes())?;
    let mut parts = Vec::new();
    for (path, file) in files {
        zip.deflate(path, file.write(body).as_bytes())?;
        parts.push((*path, "text/xml"));
    }
    let kept: Vec<String> = source.iter().flat_map(|source| source.others.paths()).collect();
    parts.extend(kept.iter().map(|path| (path.as_str(), if path.ends_with(".xml") { "text/xml" } else { "" })));
    if let Some(source) = source {
        zip.copy(&mut source.others.clone(), |_| true)?;
    }
    let mut taken: HashSet<&str> = parts.iter().map(|&(path, _)| path).collect();
    for picture in pictures.iter().filter(|picture| taken.insert(&picture.path)) {
        zip.store(&picture.path, &picture.bytes)?;
        parts.push((&picture.path, &picture.media_type));
    }
    let manifest = source.map_or_else(Manifest::new, |source| source.manifest.clone());
    let version = files.first().and_then(|(_, content)| content.version());
    zip.deflate(MANIFEST, manifest.write(format.media_type(), version, &parts).as_bytes())?;
    zip.finish()
}
