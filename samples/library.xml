<?xml version="1.0" encoding="UTF-8"?>
<library>
  <shelf topic="fiction">
    <book id="b1" lang="en">
      <title>Frankenstein</title>
      <author>Mary Shelley</author>
      <year>1818</year>
    </book>
    <book id="b2" lang="de">
      <title>Die Verwandlung</title>
      <author>Franz Kafka</author>
      <year>1915</year>
    </book>
  </shelf>
  <shelf topic="logic">
    <book id="b3" lang="en">
      <title>The Laws of Thought</title>
      <author>George Boole</author>
      <year>1854</year>
    </book>
    <book id="b4" lang="en">
      <title>Principia Mathematica</title>
      <author>Alfred North Whitehead</author>
      <author>Bertrand Russell</author>
      <year>1910</year>
    </book>
  </shelf>
</library>
