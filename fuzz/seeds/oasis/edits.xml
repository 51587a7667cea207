<add type="text" s="/1/2">x y</add><add type="property" s="/1/1" e="/2/1" style:name="T"/><del s="/1/1" e="/1/2"/><del s="/3/1"/><add type="paragraph" s="/2"/>
