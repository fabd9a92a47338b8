<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE papers SYSTEM "papers.dtd">
<papers>
  <paper><title>G&ouml;del numbers of trees</title></paper>
  <paper status="draft"><title>Pruning</title></paper>
</papers>
