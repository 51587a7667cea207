<?xml version="1.0" encoding="UTF-8"?>
<operations xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0" xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" xmlns:meta="urn:oasis:names:tc:opendocument:xmlns:meta:1.0" xmlns:draw="urn:oasis:names:tc:opendocument:xmlns:drawing:1.0" xmlns:fo="urn:oasis:names:tc:opendocument:xmlns:xsl-fo-compatible:1.0" xmlns:svg="urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0" xmlns:xlink="http://www.w3.org/1999/xlink" xmlns:dc="http://purl.org/dc/elements/1.1/" version="1">
<add type="style" family="paragraph" style:name="Base"><properties type="text" font-family="Gentium" font-size="423"/></add>
<add type="style" family="paragraph" style:name="Big Title" style:parent-style-name="Base"><properties type="paragraph" border="50 solid #000000" margin-top="1500"/></add>
<add type="style" family="text" style:name="Loud"><properties type="text" color="#ff0000"/></add>
<add type="paragraph" s="/1" style:name="Big Title" outline-level="2"/>
<add type="text" s="/1/1">Salt &amp; &lt;pepper&gt;</add>
<add type="paragraph" s="/2" style:name="Base"><properties type="paragraph" text-align="center"/><properties type="text" font-size="370"/></add>
<add type="text" s="/2/1">😀  ab	c
d</add>
<add type="image" s="/2/6" url="http://example.org/a.png" width="2540" height="2000" description="A &quot;cat&quot;"/>
<add type="property" s="/2/4" e="/2/4"><properties type="text" font-weight="bold"/></add>
<add type="property" s="/2/5" e="/2/5" style:name="Loud"><properties type="text" font-weight="bold"/></add>
</operations>
