<?xml version="1.0" encoding="UTF-8"?>
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="http://schemas.microsoft.com/office/infopath/2003/myXSD/2019-01-07T09:30:00" xmlns:xd="http://schemas.microsoft.com/office/infopath/2003" xmlns:xdFormatting="http://schemas.microsoft.com/office/infopath/2003/xslt/formatting" xmlns:xdImage="http://schemas.microsoft.com/office/infopath/2003/xslt/xImage">
	<xsl:output method="html" indent="no"/>
	<xsl:template match="my:expenseClaim">
		<html>
			<head>
				<meta http-equiv="Content-Type" content="text/html"/>
				<style controlStyle="controlStyle">
					BODY { FONT-FAMILY: "Segoe UI", Calibri, Arial, sans-serif; FONT-SIZE: 10pt; COLOR: #22303c; BACKGROUND-COLOR: #ffffff }
					TABLE { TABLE-LAYOUT: fixed; BORDER-COLLAPSE: collapse; WIDTH: 760px; FONT-SIZE: 10pt }
					TD { PADDING: 4px 6px; VERTICAL-ALIGN: middle }
					H1 { MARGIN: 0px; FONT-SIZE: 20pt; FONT-WEIGHT: normal }
					H2 { MARGIN: 18px 0px 6px; FONT-SIZE: 12pt; COLOR: #1d5068 }
					.banner TD { PADDING: 16px; COLOR: #ffffff; BACKGROUND-COLOR: #1d5068 }
					.label { COLOR: #5b6b78 }
					.xdTableHeader TD, .xdTableFooter TD { FONT-WEIGHT: bold; BACKGROUND-COLOR: #e6eff3 }
					.xdRepeatingTable TD { BORDER-BOTTOM: #d3dde3 1px solid; VERTICAL-ALIGN: top }
					.xdRepeatingSection { MARGIN-TOP: 3px; FONT-SIZE: 9pt }
					.xdTextBox, .xdRichTextBox, .xdDTPicker, .xdComboBox, .xdFileAttachment { DISPLAY: inline-block; BOX-SIZING: border-box; MIN-HEIGHT: 24px; PADDING: 2px 4px; BORDER: #d3dde3 1px solid; BACKGROUND-COLOR: #ffffff; FONT: inherit; VERTICAL-ALIGN: top }
				</style>
			</head>
			<body>
				<table class="xdLayout banner">
					<tbody>
						<tr>
							<td><h1>Expense claim</h1></td>
							<td style="TEXT-ALIGN: right">
								<div>Example Company (sample data)</div>
								<div><span class="xdExpressionBox" xd:xctname="ExpressionBox" xd:CtrlId="CTRL1" xd:binding="my:claimNumber"><xsl:value-of select="my:claimNumber"/></span></div>
							</td>
						</tr>
					</tbody>
				</table>
				<h2>Claimant</h2>
				<table class="xdLayout">
					<colgroup>
						<col style="WIDTH: 100px"/>
						<col style="WIDTH: 280px"/>
						<col style="WIDTH: 100px"/>
						<col style="WIDTH: 280px"/>
					</colgroup>
					<tbody>
						<tr>
							<td class="label">Employee</td>
							<td>
								<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL2" xd:binding="my:employee" style="WIDTH: 100%"><xsl:value-of select="my:employee"/></span>
							</td>
							<td class="label">Submitted</td>
							<td>
								<div class="xdDTPicker" noWrap="1" xd:xctname="DTPicker" xd:CtrlId="CTRL3" style="WIDTH: 100%">
									<span class="xdDTText xdBehavior_FormattingNoBUI" hideFocus="1" tabIndex="0" xd:xctname="DTPicker_DTText" xd:innerCtrl="_DTText" xd:binding="my:submitted" xd:boundProp="xd:num" xd:datafmt="&quot;date&quot;,&quot;dateFormat:Short Date;&quot;">
										<xsl:attribute name="xd:num"><xsl:value-of select="my:submitted"/></xsl:attribute>
										<xsl:choose>
											<xsl:when test="function-available('xdFormatting:formatString')">
												<xsl:value-of select="xdFormatting:formatString(my:submitted,&quot;date&quot;,&quot;dateFormat:Short Date;&quot;)"/>
											</xsl:when>
											<xsl:otherwise><xsl:value-of select="my:submitted"/></xsl:otherwise>
										</xsl:choose>
									</span>
								</div>
							</td>
						</tr>
						<tr>
							<td class="label">Department</td>
							<td>
								<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL4" xd:binding="my:department" style="WIDTH: 100%"><xsl:value-of select="my:department"/></span>
							</td>
							<td class="label">Cost code</td>
							<td>
								<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL5" xd:binding="my:costCode" style="WIDTH: 100%"><xsl:value-of select="my:costCode"/></span>
							</td>
						</tr>
						<tr>
							<td class="label">Purpose</td>
							<td>
								<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL6" xd:binding="my:purpose" style="WIDTH: 100%"><xsl:value-of select="my:purpose"/></span>
							</td>
							<td class="label">Desk phone</td>
							<td>
								<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL7" xd:binding="my:deskPhone" style="WIDTH: 100%"><xsl:value-of select="my:deskPhone"/></span>
							</td>
						</tr>
					</tbody>
				</table>
				<h2>Expenses</h2>
				<table class="xdRepeatingTable msoUcTable" xd:CtrlId="CTRL50">
					<colgroup>
						<col style="WIDTH: 100px"/>
						<col style="WIDTH: 110px"/>
						<col style="WIDTH: 320px"/>
						<col style="WIDTH: 140px"/>
						<col style="WIDTH: 90px"/>
					</colgroup>
					<tbody class="xdTableHeader">
						<tr>
							<td>Date</td>
							<td>Category</td>
							<td>Description and guests</td>
							<td>Receipt</td>
							<td style="TEXT-ALIGN: right">Amount</td>
						</tr>
					</tbody>
					<tbody xd:xctname="RepeatingTable">
						<xsl:for-each select="my:items/my:item">
							<tr>
								<td>
									<div class="xdDTPicker" noWrap="1" xd:xctname="DTPicker" xd:CtrlId="CTRL8" style="WIDTH: 100%">
										<span class="xdDTText xdBehavior_FormattingNoBUI" hideFocus="1" tabIndex="0" xd:xctname="DTPicker_DTText" xd:innerCtrl="_DTText" xd:binding="my:date" xd:boundProp="xd:num" xd:datafmt="&quot;date&quot;,&quot;dateFormat:Short Date;&quot;">
											<xsl:attribute name="xd:num"><xsl:value-of select="my:date"/></xsl:attribute>
											<xsl:choose>
												<xsl:when test="function-available('xdFormatting:formatString')">
													<xsl:value-of select="xdFormatting:formatString(my:date,&quot;date&quot;,&quot;dateFormat:Short Date;&quot;)"/>
												</xsl:when>
												<xsl:otherwise><xsl:value-of select="my:date"/></xsl:otherwise>
											</xsl:choose>
										</span>
									</div>
								</td>
								<td>
									<select class="xdComboBox xdBehavior_Select" size="1" tabIndex="0" xd:xctname="dropdown" xd:CtrlId="CTRL9" xd:binding="my:category" xd:boundProp="value" style="WIDTH: 100%">
										<xsl:attribute name="value"><xsl:value-of select="my:category"/></xsl:attribute>
										<option value=""><xsl:if test="my:category=&quot;&quot;"><xsl:attribute name="selected">selected</xsl:attribute></xsl:if>Select...</option>
										<option value="travel"><xsl:if test="my:category=&quot;travel&quot;"><xsl:attribute name="selected">selected</xsl:attribute></xsl:if>Travel</option>
										<option value="lodging"><xsl:if test="my:category=&quot;lodging&quot;"><xsl:attribute name="selected">selected</xsl:attribute></xsl:if>Lodging</option>
										<option value="meals"><xsl:if test="my:category=&quot;meals&quot;"><xsl:attribute name="selected">selected</xsl:attribute></xsl:if>Meals</option>
										<option value="supplies"><xsl:if test="my:category=&quot;supplies&quot;"><xsl:attribute name="selected">selected</xsl:attribute></xsl:if>Supplies</option>
									</select>
								</td>
								<td>
									<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL10" xd:binding="my:description" style="WIDTH: 100%"><xsl:value-of select="my:description"/></span>
									<xsl:apply-templates select="my:attendees/my:attendee" mode="_1"/>
								</td>
								<td>
									<span class="xdFileAttachment" hideFocus="1" tabIndex="0" xd:xctname="FileAttachment" xd:CtrlId="CTRL11" xd:binding="my:receipt" xd:boundProp="xd:inline" style="WIDTH: 100%">
										<xsl:if test="function-available('xdImage:getImageUrl')">
											<xsl:attribute name="src"><xsl:value-of select="xdImage:getImageUrl(my:receipt)"/></xsl:attribute>
										</xsl:if>
									</span>
								</td>
								<td>
									<span class="xdTextBox xdBehavior_Formatting" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL12" xd:binding="my:amount" xd:boundProp="xd:num" xd:datafmt="&quot;number&quot;,&quot;numDigits:2;negativeOrder:1;&quot;" style="WIDTH: 100%; TEXT-ALIGN: right">
										<xsl:attribute name="xd:num"><xsl:value-of select="my:amount"/></xsl:attribute>
										<xsl:choose>
											<xsl:when test="function-available('xdFormatting:formatString')">
												<xsl:value-of select="xdFormatting:formatString(my:amount,&quot;number&quot;,&quot;numDigits:2;negativeOrder:1;&quot;)"/>
											</xsl:when>
											<xsl:otherwise><xsl:value-of select="my:amount"/></xsl:otherwise>
										</xsl:choose>
									</span>
								</td>
							</tr>
						</xsl:for-each>
					</tbody>
					<tbody class="xdTableFooter">
						<tr>
							<td colSpan="4" style="TEXT-ALIGN: right">Total</td>
							<td>
								<span class="xdTextBox xdBehavior_Formatting" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL13" xd:binding="my:total" xd:boundProp="xd:num" xd:datafmt="&quot;number&quot;,&quot;numDigits:2;negativeOrder:1;&quot;" style="WIDTH: 100%; TEXT-ALIGN: right">
									<xsl:attribute name="xd:num"><xsl:value-of select="my:total"/></xsl:attribute>
									<xsl:choose>
										<xsl:when test="function-available('xdFormatting:formatString')">
											<xsl:value-of select="xdFormatting:formatString(my:total,&quot;number&quot;,&quot;numDigits:2;negativeOrder:1;&quot;)"/>
										</xsl:when>
										<xsl:otherwise><xsl:value-of select="my:total"/></xsl:otherwise>
									</xsl:choose>
								</span>
							</td>
						</tr>
					</tbody>
				</table>
				<h2>Notes</h2>
				<div>
					<span class="xdRichTextBox" hideFocus="1" tabIndex="0" xd:xctname="RichText" xd:CtrlId="CTRL14" xd:binding="my:notes" style="WIDTH: 760px; MIN-HEIGHT: 50px">
						<xsl:copy-of select="my:notes/node()"/>
					</span>
				</div>
				<h2>Approval</h2>
				<table class="xdLayout">
					<colgroup>
						<col style="WIDTH: 100px"/>
						<col style="WIDTH: 280px"/>
						<col style="WIDTH: 100px"/>
						<col style="WIDTH: 280px"/>
					</colgroup>
					<tbody>
						<tr>
							<td class="label">Approved</td>
							<td>
								<input class="xdBehavior_Boolean" type="checkbox" tabIndex="0" xd:xctname="CheckBox" xd:CtrlId="CTRL15" xd:binding="my:approved" xd:boundProp="xd:value" xd:onValue="true" xd:offValue="false">
									<xsl:attribute name="xd:value"><xsl:value-of select="my:approved"/></xsl:attribute>
									<xsl:if test="my:approved=&quot;true&quot;"><xsl:attribute name="CHECKED">CHECKED</xsl:attribute></xsl:if>
								</input>
							</td>
							<td class="label">Signature</td>
							<td>
								<xsl:if test="string(my:signature)">
									<img class="xdInlinePicture" hideFocus="1" alt="Signature" tabIndex="0" xd:xctname="InlineImage" xd:CtrlId="CTRL16" xd:binding="my:signature" xd:boundProp="xd:inline">
										<xsl:if test="function-available('xdImage:getImageUrl')">
											<xsl:attribute name="src"><xsl:value-of select="xdImage:getImageUrl(my:signature)"/></xsl:attribute>
										</xsl:if>
									</img>
								</xsl:if>
							</td>
						</tr>
					</tbody>
				</table>
			</body>
		</html>
	</xsl:template>
	<xsl:template match="my:attendee" mode="_1">
		<div class="xdRepeatingSection xdRepeating" tabIndex="-1" xd:xctname="RepeatingSection" xd:CtrlId="CTRL17">
			<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL18" xd:binding="my:name" style="WIDTH: 50%"><xsl:value-of select="my:name"/></span>
			<span class="xdTextBox" hideFocus="1" tabIndex="0" xd:xctname="PlainText" xd:CtrlId="CTRL19" xd:binding="my:company" style="WIDTH: 50%"><xsl:value-of select="my:company"/></span>
		</div>
	</xsl:template>
</xsl:stylesheet>
