<a>
  <b>text</c>
</a>
