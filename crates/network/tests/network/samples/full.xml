<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta>
  <unit>Gbps</unit>
  <origin>invented (for tests), #1</origin>
 </meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Warsaw"><coordinates><x>21.01</x><y>52.23</y></coordinates></node>
   <node id="Malmö"><coordinates><x>13.0</x><y>55.6</y></coordinates></node>
   <node id="Zürich"><coordinates><x>8.54</x><y>47.37</y></coordinates></node>
   <node id="Depot"/>
  </nodes>
  <links>
   <link id="L1">
    <source>Warsaw</source><target>Malm&#246;</target>
    <routingCost>0.5</routingCost>
    <setupCost>1250.5</setupCost>
    <preInstalledModule><capacity>10</capacity><cost>2</cost></preInstalledModule>
    <additionalModules>
     <addModule><capacity>40</capacity><cost>133</cost></addModule>
     <addModule><capacity>160</capacity><cost>400</cost></addModule>
    </additionalModules>
   </link>
   <link id="L2"><source>Malmö</source><target>Zürich</target><setupCost>960</setupCost></link>
   <link id="L3">
    <source>Zürich</source><target>Warsaw</target>
    <setupCost>1040.25</setupCost>
    <additionalModules><addModule><capacity>40</capacity><cost>7</cost></addModule></additionalModules>
   </link>
   <link id="L4"><source>Depot</source><target>Warsaw</target><setupCost>12</setupCost></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1">
   <source>Warsaw</source><target>Zürich</target>
   <demandValue>2500.5</demandValue>
   <admissiblePaths>
    <admissiblePath id="P1"><linkId>L3</linkId></admissiblePath>
    <admissiblePath id="P2"><linkId>L1</linkId><linkId>L2</linkId></admissiblePath>
   </admissiblePaths>
  </demand>
  <demand id="D2">
   <source>Malmö</source><target>Depot</target>
   <routingUnit>2</routingUnit><demandValue>40</demandValue><maxPathLength>3</maxPathLength>
  </demand>
 </demands>
</network>
