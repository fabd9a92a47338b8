<feed xmlns="http://www.w3.org/2005/Atom" xmlns:media="http://search.yahoo.com/mrss/">
  <entry>
    <title>Oaks &amp; elms</title>
    <media:title>An oak in winter</media:title>
  </entry>
</feed>
