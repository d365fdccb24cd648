<xml xmlns:s='uuid:BDC6E3F0-6DA3-11d1-A2A3-00AA00C14882'
	xmlns:dt='uuid:C2F41010-65B3-11d1-A29F-00AA00C14882'
	xmlns:rs='urn:schemas-microsoft-com:rowset'
	xmlns:z='#RowsetSchema'>
<s:Schema id='RowsetSchema'>
	<s:ElementType name='row' content='eltOnly' rs:updatable='true'>
		<s:AttributeType name='c0' rs:name='Order Id' rs:number='1'>
			<s:datatype dt:type='int' dt:maxLength='4'/>
		</s:AttributeType>
		<s:AttributeType name='Customer' rs:number='2' rs:nullable='true'>
			<s:datatype dt:type='string' dt:maxLength='40'/>
		</s:AttributeType>
		<s:AttributeType name='Placed' rs:number='3' rs:nullable='true'>
			<s:datatype dt:type='dateTime' rs:dbtype='timestamp' dt:maxLength='16'/>
		</s:AttributeType>
		<s:AttributeType name='Total' rs:number='4' rs:nullable='true'>
			<s:datatype dt:type='number' rs:dbtype='currency' dt:maxLength='8'/>
		</s:AttributeType>
		<s:extends type='rs:rowbase'/>
	</s:ElementType>
</s:Schema>
<rs:data>
	<z:row c0='1' Customer='Sample Café' Placed='2004-03-01T09:30:00' Total='120.5'/>
	<z:row c0='2' Customer='Sample &amp; Sons' Total='.99'/>
	<rs:update>
		<rs:original>
			<z:row c0='3' Customer='Sample Works' Placed='2004-03-02T14:00:00' Total='40'/>
		</rs:original>
		<z:row Total='45'/>
	</rs:update>
</rs:data>
</xml>
