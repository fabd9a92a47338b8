<class name="Object">
  <method name="toString"/>
  <class name="List">
    <method name="size"/>
    <class name="ArrayList">
      <method name="size"/>
      <class name="Stack"><method name="push"/></class>
    </class>
    <class name="LinkedList"><method name="front"/></class>
  </class>
  <class name="Set"/>
</class>
