<doc>
  <section id="install">
    <title>Installing</title>
    <section id="source">
      <title>From source</title>
      <section id="tools"><title>Tools</title></section>
    </section>
    <note>
      <section id="aside"><title>An aside</title></section>
    </note>
  </section>
  <section id="old" draft="yes">
    <title>Old notes</title>
    <section id="older"><title>Older notes</title></section>
  </section>
  <section id="use"><title>Using it</title></section>
</doc>
