<a>
  fish & chips
</a>
