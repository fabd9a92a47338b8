<treebank>
  <S><NP>The cat</NP> <VP><V>sat</V> <PP>on <NP>the mat</NP></PP></VP></S>
  <S><PP>At <NP>noon</NP></PP> <NP>the dog</NP> <VP><V>barked</V></VP></S>
  <S><NP>She</NP> <VP><V>saw</V> <NP><NP>a man</NP> <PP>with <NP>a telescope</NP></PP></NP></VP></S>
</treebank>
