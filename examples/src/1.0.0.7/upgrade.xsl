<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="http://schemas.microsoft.com/office/infopath/2003/myXSD/2019-01-07T09:30:00">
	<xsl:output encoding="UTF-8" method="xml"/>
	<xsl:template match="@* | node()">
		<xsl:copy>
			<xsl:apply-templates select="@* | node()"/>
		</xsl:copy>
	</xsl:template>
	<!-- The project takes the place of the desk phone, whose value is dropped. -->
	<xsl:template match="my:deskPhone">
		<xsl:element name="my:project"/>
	</xsl:template>
	<xsl:template match="my:amount[not(../my:billable)]">
		<xsl:copy-of select="."/>
		<xsl:element name="my:billable">false</xsl:element>
	</xsl:template>
</xsl:stylesheet>
