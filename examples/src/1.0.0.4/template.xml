<?xml version="1.0" encoding="UTF-8"?>
<?mso-infoPathSolution name="urn:schemas-microsoft-com:office:infopath:ExpenseClaim:-myXSD-2019-01-07T09-30-00" solutionVersion="1.0.0.4" productVersion="14.0.0" PIVersion="1.0.0.0" href="manifest.xsf"?>
<?mso-application progid="InfoPath.Document" versionProgid="InfoPath.Document.3"?>
<?mso-infoPath-file-attachment-present?>
<my:expenseClaim xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:my="http://schemas.microsoft.com/office/infopath/2003/myXSD/2019-01-07T09:30:00" xmlns:xd="http://schemas.microsoft.com/office/infopath/2003" xml:lang="en-us">
	<my:claimNumber></my:claimNumber>
	<my:employee></my:employee>
	<my:department></my:department>
	<my:costCode></my:costCode>
	<my:deskPhone></my:deskPhone>
	<my:submitted xsi:nil="true"></my:submitted>
	<my:purpose></my:purpose>
	<my:items>
		<my:item>
			<my:date xsi:nil="true"></my:date>
			<my:category></my:category>
			<my:description></my:description>
			<my:amount xsi:nil="true"></my:amount>
			<my:receipt xsi:nil="true"></my:receipt>
			<my:attendees></my:attendees>
		</my:item>
	</my:items>
	<my:total>0</my:total>
	<my:notes></my:notes>
	<my:approved>false</my:approved>
	<my:signature xsi:nil="true"></my:signature>
</my:expenseClaim>
