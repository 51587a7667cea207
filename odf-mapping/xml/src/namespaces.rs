//! The namespaces that have a standard prefix.

/// The prefixes that every written document declares on its root, and that are never bound to anything else.
pub(super) const BASIC_PREFIXES: [&str; 10] =
    ["office", "text", "style", "table", "meta", "draw", "fo", "svg", "xlink", "dc"];

/// The namespace of declarations themselves, which no name may use.
pub(super) const XMLNS_URI: &str = "http://www.w3.org/2000/xmlns/";

macro_rules! well_known {
    ($($prefix:literal $uri:literal)*) => {
        pub(super) fn standard_uri(prefix: &str) -> Option<&'static str> {
            match prefix {
                $($prefix => Some($uri),)*
                _ => None,
            }
        }

        pub(super) fn standard_prefix(uri: &str) -> Option<&'static str> {
            match uri {
                $($uri => Some($prefix),)*
                _ => None,
            }
        }
    };
}

well_known! {
    "text" "urn:oasis:names:tc:opendocument:xmlns:text:1.0"
    "style" "urn:oasis:names:tc:opendocument:xmlns:style:1.0"
    "office" "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
    "table" "urn:oasis:names:tc:opendocument:xmlns:table:1.0"
    "draw" "urn:oasis:names:tc:opendocument:xmlns:drawing:1.0"
    "fo" "urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0"
    "svg" "urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0"
    "meta" "urn:oasis:names:tc:opendocument:xmlns:meta:1.0"
    "number" "urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0"
    "chart" "urn:oasis:names:tc:opendocument:xmlns:chart:1.0"
    "dr3d" "urn:oasis:names:tc:opendocument:xmlns:dr3d:1.0"
    "form" "urn:oasis:names:tc:opendocument:xmlns:form:1.0"
    "script" "urn:oasis:names:tc:opendocument:xmlns:script:1.0"
    "config" "urn:oasis:names:tc:opendocument:xmlns:config:1.0"
    "presentation" "urn:oasis:names:tc:opendocument:xmlns:presentation:1.0"
    "anim" "urn:oasis:names:tc:opendocument:xmlns:animation:1.0"
    "smil" "urn:oasis:names:tc:opendocument:xmlns:smil-compatible:1.0"
    "db" "urn:oasis:names:tc:opendocument:xmlns:database:1.0"
    "manifest" "urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"
    "dsig" "urn:oasis:names:tc:opendocument:xmlns:digitalsignature:1.0"
    "of" "urn:oasis:names:tc:opendocument:xmlns:of:1.2"
    "xml" "http://www.w3.org/XML/1998/namespace"
    "xlink" "http://www.w3.org/1999/xlink"
    "dc" "http://purl.org/dc/elements/1.1/"
    "xhtml" "http://www.w3.org/1999/xhtml"
    "math" "http://www.w3.org/1998/Math/MathML"
    "xforms" "http://www.w3.org/2002/xforms"
    "grddl" "http://www.w3.org/2003/g/data-view#"
    "dom" "http://www.w3.org/2001/xml-events"
    "xsd" "http://www.w3.org/2001/XMLSchema"
    "xsi" "http://www.w3.org/2001/XMLSchema-instance"
    "css3t" "http://www.w3.org/TR/css3-text/"
    "loext" "urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0"
    "calcext" "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    "field" "urn:openoffice:names:experimental:ooo-ms-interop:xmlns:field:1.0"
    "formx" "urn:openoffice:names:experimental:ooxml-odf-interop:xmlns:form:1.0"
    "officeooo" "http://openoffice.org/2009/office"
    "tableooo" "http://openoffice.org/2009/table"
    "drawooo" "http://openoffice.org/2010/draw"
    "chartooo" "http://openoffice.org/2010/chart"
    "ooo" "http://openoffice.org/2004/office"
    "ooow" "http://openoffice.org/2004/writer"
    "oooc" "http://openoffice.org/2004/calc"
    "rpt" "http://openoffice.org/2005/report"
}
