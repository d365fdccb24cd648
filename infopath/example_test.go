package infopath_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/offramp/offramp/infopath"
)

const claim = `<?mso-infoPathSolution solutionVersion="1.0.0.4" PIVersion="1.0.0.0"?>
<my:claim xmlns:my="urn:example">
	<my:amount>12.50</my:amount>
	<my:amount>0.10</my:amount>
	<my:receipt>x0lGQRQAAAABAAAAAAAAAAMAAAAKAAAARgBpAGwAZQAxAC4AdAB4AHQAAABhYmM=</my:receipt>
</my:claim>`

func ExampleRead() {
	form, err := infopath.Read(strings.NewReader(claim))
	if err != nil {
		log.Fatal(err)
	}
	for field := range form.Root.All {
		if file := field.Attachment; file != nil {
			fmt.Printf("%s: %s, %d bytes\n", field.Name.Local, file.Name, len(file.Data))
		} else if field.Text != "" {
			fmt.Printf("%s: %s\n", field.Name.Local, field.Text)
		}
	}
	// Output:
	// amount: 12.50
	// amount: 0.10
	// receipt: File1.txt, 3 bytes
}

func ExampleForm_Promote() {
	form, err := infopath.Read(strings.NewReader(claim))
	if err != nil {
		log.Fatal(err)
	}
	properties, err := infopath.ReadProperties(strings.NewReader(`<Fields>
		<Field DisplayName="Total" Type="Number" Node="/my:claim/my:amount" Aggregation="sum"/>
		<Field DisplayName="Version" PITarget="mso-infoPathSolution" PIAttribute="solutionVersion"/>
	</Fields>`))
	if err != nil {
		log.Fatal(err)
	}
	values, err := form.Promote(properties)
	if err != nil {
		log.Fatal(err)
	}
	for _, v := range values {
		fmt.Println(v.Property.DisplayName, v.Value)
	}
	// Output:
	// Total 12.60
	// Version 1.0.0.4
}
